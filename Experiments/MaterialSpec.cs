using Peridot.Formats;
using Peridot.Formats.Results;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Experiments;

/// <summary>[material]: a stored model or classical constants, and a damage criterion if that is not learned.</summary>
/// <param name="RelativeWidth">η/s₀.</param>
internal sealed record MaterialSpec(
    Model? Model,
    Moduli? Moduli,
    double? Density,
    double? HorizonRatio,
    bool PlaneStrain,
    double? FractureEnergy,
    double? Toughness,
    double? CriticalStretch,
    double? RelativeWidth
)
{
    public const double UsualWidth = 0.2;

    public double? TensileStrength { get; init; }

    /// <summary>Null for an isotropic material. Its <see cref="Moduli"/> are the mean over all turns.</summary>
    public Orthotropy? Orthotropy { get; init; }

    /// <summary>The same for a solid.</summary>
    public Elasticity? Elasticity { get; init; }

    /// <summary>How the material lies in a solid's prediction; null to leave it as it is.</summary>
    public Rotation? Axes { get; init; }

    /// <summary>By how many degrees a sheet's prediction turns the material, anticlockwise.</summary>
    public double? Orientation { get; init; }

    /// <summary>Of the scatter in a prediction.</summary>
    public int Seed { get; init; }

    public bool SetsCriterion => (FractureEnergy ?? Toughness ?? CriticalStretch ?? TensileStrength) is not null;

    /// <param name="predict">The [predict] table, where the horizon may stand instead.</param>
    public static MaterialSpec Read(Section section, TomlNode? predict, Model? model, bool solid)
    {
        bool planeStrain = solid || section.Optional("plane")?.OneOf(["stress", "strain"]) == "strain";
        var horizon = section.Optional("horizon_ratio")
            ?? (
                predict?.Table?.GetValueOrDefault("horizon_ratio") is { } node
                    ? new Setting(section.File, node, "predict.horizon_ratio")
                    : null
            );
        var orthotropy = solid ? null : ElasticConstants.ReadOrthotropic(section, planeStrain);
        var elasticity = solid ? ElasticConstants.ReadAnisotropic(section) : null;
        var spec = new MaterialSpec(
            model,
            elasticity?.Mean()
                ?? (section.Optional("young")?.Node?.List is null ? ElasticConstants.Read(section, planeStrain) : orthotropy?.Mean()),
            section.Optional("density")?.Positive(Dimension.Density),
            horizon?.Number(2, solid ? Limits.SolidHorizonRatio : Limits.HorizonRatio),
            planeStrain,
            section.Optional("fracture_energy")?.Positive(Dimension.SurfaceEnergy),
            section.Optional("toughness")?.Positive(Dimension.Toughness),
            section.Optional("critical_stretch")?.Number(1e-9, 1),
            section.Optional("softening_width")?.Number(0.01, 1)
        )
        {
            Orthotropy = orthotropy,
            Seed = section.Optional("seed")?.Integer(0, 1_000_000) ?? 0,
            TensileStrength = section.Optional("tensile_strength")?.Positive(Dimension.Pressure),
            Elasticity = elasticity,
            Orientation = solid ? null : section.Optional("orientation")?.Number(-360, 360),
            Axes = solid && section.Optional("orientation") is { } axes ? ElasticConstants.ReadOrientation(axes) : null,
        };
        if (spec.TensileStrength is not null && (spec.CriticalStretch ?? spec.RelativeWidth) is not null)
            section.Complain(
                "has a 'tensile_strength', which sets the stretches at which bonds weaken. Remove 'critical_stretch' and 'softening_width'"
            );
        else if (spec is { TensileStrength: not null, FractureEnergy: null, Toughness: null } && spec.Model?.CriticalStretch is null)
            section.Complain("has a 'tensile_strength', but no energy for a crack to take. Add 'fracture_energy' or 'toughness'");
        else if (spec is { Model.Material.Cohesion: not null, RelativeWidth: not null, CriticalStretch: null })
            section.Complain("has a 'softening_width', but its model's law is cohesive and sets its own. Remove the setting");
        if (new[] { spec.FractureEnergy, spec.Toughness, spec.CriticalStretch }.Count(value => value is not null) > 1)
            section.Complain("may have only one of 'fracture_energy', 'toughness' and 'critical_stretch'. Remove the others");
        if (spec is { Toughness: not null } and ({ Orthotropy: not null } or { Elasticity: not null }))
            section.Complain(
                "has a 'toughness', which in a crystal or an orthotropic material depends on the crack's direction. Give 'fracture_energy' instead"
            );
        if (spec is { Model: not null, Moduli: not null })
            section.Complain("has both a 'model' and elastic constants. Remove one or the other");
        return spec;
    }

    public static Model? ReadModel(Setting? setting)
    {
        try
        {
            return setting?.OneFile() is { } file ? ModelFile.Read(file) : null;
        }
        catch (InputException error)
        {
            setting!.Complain($"cannot be used: {error.Message.TrimEnd('.')}");
            return null;
        }
    }
}
