using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <param name="Name">Labels its force in the results.</param>
internal sealed record LoadSpec(string Name, Drive Drive, Place Place, SignalPair Signals);

internal sealed record ProbeSpec(string Name, Vector2D At);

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
    SignalPair? InitialDisplacement,
    SignalPair? InitialVelocity,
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
        var specimen = ReadSpecimen(section);
        var spec = new PredictionSpec(
            specimen,
            [.. section.List("loads").SelectMany((load, number) => ReadLoad(load.Section(), number, specimen, edition))],
            [.. section.List("probes").Select((probe, number) => ReadProbe(probe, number, specimen))],
            section.Required("end", "the time of the last frame").Positive(Dimension.Time),
            section.Optional("frames")?.Integer(1, Limits.Frames) ?? 10,
            section.Optional("stepping")?.Choice<Stepping>() ?? usual,
            section.Optional("time_step")?.Positive(Dimension.Time),
            Initial(section, "initial_displacement", Dimension.Length, edition),
            Initial(section, "initial_velocity", Dimension.Velocity, edition),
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

    private static Specimen ReadSpecimen(Section section)
    {
        var outline = section.Optional("outline") is { } border ? Shapes.Area(border) : null;
        var (low, high) = outline?.Bounds ?? default;
        if (outline is null || section.Optional("size") is not null)
        {
            var (width, height) = section.Required("size", "[width, height] of the plate").Pair("[width, height]");
            high = 0.5 * new Vector2D(width.Positive(Dimension.Length), height.Positive(Dimension.Length));
            low = -1 * high;
        }

        var spacing = section.Required("spacing", "the distance between nodes");
        var periodic = section.Optional("periodic")?.Axes("xy") ?? Axes.None;
        var (across, up) = (high - low) / spacing.Positive(Dimension.Length);
        bool usable = across * up <= Limits.Nodes && Math.Max(across, up) <= Limits.NodesAlong && Math.Min(across, up) >= 1.5;
        if (!usable && !double.IsNaN(across * up))
            spacing.Complain(
                $"gives {Numbers.Brief(across)} × {Numbers.Brief(up)} nodes; there must be 2 to {Limits.NodesAlong} each way, and {Limits.Nodes} at most. Check its unit and the size's"
            );
        var grid = usable
            ? Grid.Filling(low, high - low, spacing.Positive(Dimension.Length), periodic.Has(0), periodic.Has(1))
            : new Grid(1, 1, new Vector2D(1, 1), default);
        var specimen = new Specimen(grid)
        {
            Outline = outline,
            Holes = [.. section.List("holes").Select(Shapes.Area), .. section.List("notches").Select(Shapes.Notch)],
            Cracks = Shapes.Cracks(section.List("cracks")),
            Unbreakable = [.. section.List("unbreakable").Select(Shapes.Area)],
        };
        if (section.File.IsSound && ProblemChecks.Cracks(grid, specimen.Cracks) is { } fault)
            section.Optional("cracks")?.Complain($"has {fault}");
        if (section.File.IsSound && !Place.Everywhere.Nodes(specimen, grid.Box).Any())
            section.Complain("has no material left within its outline and outside its holes. Check their units");
        return specimen;
    }

    private static List<LoadSpec> ReadLoad(Section load, int number, Specimen specimen, Edition edition)
    {
        var place = new Place(
            load.Optional("edge")?.Choice<Edge>(),
            load.Optional("region") is { } region ? Shapes.Area(region) : null,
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
                new LoadSpec(given.Length > 1 ? $"{name} {key}" : name, drive, place, Signals.Pair(load.Optional(key)!, dimension, edition))
            );
            if (load.File.IsSound && !place.Nodes(specimen, specimen.Grid.Box, drive).Any())
                load.Complain(
                    $"acts on no node{(drive == Drive.Traction ? " of a surface" : "")}. The plate is centred on the origin; check the region and its units"
                );
        }

        return loads;
    }

    private static ProbeSpec ReadProbe(Setting item, int number, Specimen specimen)
    {
        var probe = item.Node?.Table is null ? null : item.Section();
        var at = (probe?.Required("at", "a point [x, y]") ?? item).Vector(Dimension.Length);
        var (column, row) = item.File.IsSound ? specimen.Grid.Nearest(at) : default;
        if (
            item.File.IsSound
            && ((specimen.Grid.Position(column, row) - at).Length() > specimen.Grid.Spacing.Length() || !specimen.Holds(column, row))
        )
            item.Complain("has a probe outside the material. Move it");
        return new ProbeSpec(probe?.Optional("name")?.Text() ?? $"probe{number + 1}", at);
    }

    private static SignalPair? Initial(Section section, string key, Dimension dimension, Edition edition) =>
        section.Optional(key) is { } setting ? Signals.Pair(setting, dimension, edition) : null;
}
