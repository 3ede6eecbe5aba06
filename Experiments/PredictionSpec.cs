using Peridot.Formats;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <param name="Name">Labels its force in the results.</param>
internal sealed record LoadSpec(string Name, Drive Drive, Place Place, SignalSet Signals);

internal sealed record ProbeSpec(string Name, Vector3D At);

/// <summary>[predict]: a specimen and what is done to it.</summary>
/// <param name="TimeStep">The longest step; null for the stepping's own.</param>
/// <param name="CheckpointSteps">Steps between checkpoints; null to go by the clock.</param>
internal sealed record PredictionSpec(
    Specimen Specimen,
    IReadOnlyList<LoadSpec> Loads,
    IReadOnlyList<ProbeSpec> Probes,
    double End,
    int Frames,
    Stepping Stepping,
    double? TimeStep,
    SignalSet? InitialDisplacement,
    SignalSet? InitialVelocity,
    double Damping,
    int? CheckpointSteps,
    bool WriteFields
)
{
    private static readonly (string Key, Drive Drive, Dimension Dimension)[] Drives =
    [
        ("displacement", Drive.Displacement, Dimension.Length),
        ("velocity", Drive.Velocity, Dimension.Velocity),
        ("traction", Drive.Traction, Dimension.Pressure),
        ("body_force", Drive.BodyForce, Dimension.ForceDensity),
    ];

    /// <summary>How many more times it is run with other constants and scatter.</summary>
    public int Ensemble { get; init; }

    public Grid Grid => Specimen.Grid;

    public static PredictionSpec Read(Setting table, Stepping usual, Edition edition)
    {
        var section = table.Section();
        section.Optional("horizon_ratio");
        var specimen = SpecimenSpec.Read(section);
        SignalSet? Initial(string key, Dimension dimension) =>
            section.Optional(key) is { } setting ? Signals.Read(setting, dimension, edition, specimen.Grid.Dimensions) : null;
        var spec = new PredictionSpec(
            specimen,
            [.. section.List("loads").SelectMany((load, number) => ReadLoad(load.Section(), number, specimen, edition))],
            [.. section.List("probes").Select((probe, number) => ReadProbe(probe, number, specimen))],
            section.Required("end", "the time of the last frame").Positive(Dimension.Time),
            section.Optional("frames")?.Integer(1, Limits.Frames) ?? 10,
            section.Optional("stepping")?.Choice<Stepping>() ?? usual,
            section.Optional("time_step")?.Positive(Dimension.Time),
            Initial("initial_displacement", Dimension.Length),
            Initial("initial_velocity", Dimension.Velocity),
            section.Optional("damping")?.Quantity(Dimension.Rate) ?? 0,
            section.Optional("checkpoint_steps")?.Integer(1, int.MaxValue),
            section.Optional("write_fields")?.Flag() ?? true
        )
        {
            Ensemble = section.Optional("ensemble")?.Integer(3, Limits.StudyCases) ?? 0,
        };
        if (spec.Damping < 0)
            section.Optional("damping")?.Complain("must not be negative");
        if (edition > Edition.First && section.File.IsSound && LoadConflicts.Find(spec, section.File.Units) is { } conflict)
            section.Optional("loads")?.Complain(conflict);
        return spec;
    }

    private static List<LoadSpec> ReadLoad(Section load, int number, Specimen specimen, Edition edition)
    {
        int dimensions = specimen.Grid.Dimensions;
        var place = new Place(
            load.Optional("edge") is { } edge ? SpecimenSpec.Edge(edge, dimensions) : null,
            load.Optional("region") is { } region ? Shapes.Joined(region, dimensions) : null,
            load.Optional("layers")?.Integer(1, 1000) ?? 1
        );
        string name = load.Optional("name")?.Text() ?? $"load{number + 1}";
        var given = Drives.Where(drive => load.Optional(drive.Key) is not null).ToArray();
        if (given.Length == 0)
            load.Complain("prescribes nothing. Add 'displacement', 'velocity', 'traction' or 'body_force'");
        List<LoadSpec> loads = [];
        foreach (var (key, drive, dimension) in given)
        {
            loads.Add(
                new LoadSpec(
                    given.Length > 1 ? $"{name} {key}" : name,
                    drive,
                    place,
                    Signals.Read(load.Optional(key)!, dimension, edition, dimensions)
                )
            );
            if (load.File.IsSound && place.IsEmpty(specimen, drive))
                load.Complain(
                    $"acts on no node{(drive == Drive.Traction ? " of a surface" : "")}. The {(dimensions == 2 ? "plate" : "solid")} is centred on the origin; check the region and its units"
                );
        }

        return loads;
    }

    private static ProbeSpec ReadProbe(Setting item, int number, Specimen specimen)
    {
        var probe = item.Node?.Table is null ? null : item.Section();
        var at = (probe?.Required("at", "a point") ?? item).Vector(Dimension.Length, specimen.Grid.Dimensions);
        var node = item.File.IsSound ? specimen.Grid.Nearest(at) : default;
        if (
            item.File.IsSound
            && ((specimen.Grid.Position(node) - at).Length() > specimen.Grid.Spacing.Length() || !specimen.Holds(node))
        )
            item.Complain("has a probe outside the material. Move it");
        return new ProbeSpec(probe?.Optional("name")?.Text() ?? $"probe{number + 1}", at);
    }
}
