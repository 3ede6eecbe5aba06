using Peridot.Formats;
using Peridot.Formats.Toml;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;

namespace Peridot.Experiments;

/// <summary>[sweep]: the kernels to fit.</summary>
/// <param name="Normalise">Whether every sample has the same say, whatever the size of its load.</param>
internal sealed record SweepSpec(IReadOnlyList<double> HorizonRatios, IReadOnlyList<int> Orders, Optimiser Optimiser, bool Normalise)
{
    /// <summary>Of a solid; null to go by its samples.</summary>
    public Symmetry? Symmetry { get; init; }

    public int Count => HorizonRatios.Count * Orders.Count;

    /// <summary>Every (δ/h, P), in rising order.</summary>
    public (double HorizonRatio, int Order)[] Pairs() =>
        [.. from ratio in HorizonRatios.Order() from order in Orders.Order() select (ratio, order)];

    public static SweepSpec Read(Section section, bool solid)
    {
        var sweep = new SweepSpec(
            section.Optional("horizon_ratio") is { } ratios
                ? [.. ratios.Some().Select(ratio => ratio.Number(2, solid ? Limits.SolidHorizonRatio : Limits.HorizonRatio)).Distinct()]
                : solid ? [3, 4] : [3, 4, 5],
            section.Optional("order") is { } orders
                ? [.. orders.Some().Select(order => order.Integer(0, Limits.Order)).Distinct()]
                : [5, 10],
            section.Optional("optimiser")?.Choice<Optimiser>() ?? Optimiser.GaussNewton,
            section.Optional("normalise")?.Flag() ?? true
        )
        {
            Symmetry = solid ? section.Optional("symmetry")?.Choice<Symmetry>() : null,
        };
        if (sweep.Count > Limits.SweepPairs)
            section.Complain($"has {sweep.Count} pairs, and the limit is {Limits.SweepPairs}. List fewer values");
        return sweep;
    }
}

internal enum DamageMethod
{
    /// <summary>Run predictions of the training sample, and compare them with it.</summary>
    Prediction,

    /// <summary>The paper's way: the residual of the MD's own displacement.</summary>
    Residual,
}

/// <summary>[damage]: how the criterion is learned.</summary>
/// <param name="Widths">Values of η/s₀ to try; null for the formulation's own.</param>
internal sealed record DamageSpec(DamageMethod Method, int FirstFrame, int LastFrame, IReadOnlyList<double>? Widths)
{
    public static DamageSpec Read(Section section)
    {
        var (first, last) = section.Optional("frames")?.FrameRange() ?? (1, Limits.Frames);
        if (last < 1)
            section.Optional("frames")?.Complain("must reach frame 1 at least");
        return new DamageSpec(
            section.Optional("method")?.Choice<DamageMethod>() ?? DamageMethod.Prediction,
            first,
            last,
            section.Optional("widths")?.Some().Select(width => width.Number(0.01, 1)).ToArray()
        );
    }
}

/// <summary>[score]: the fixed constants with which damage is read from displacement.</summary>
internal sealed record ScoreSpec(double? CriticalStretch, double Width, double HorizonRatio)
{
    public static ScoreSpec Read(Section section) =>
        new(
            section.Optional("critical_stretch")?.Number(1e-9, 10),
            section.Optional("width")?.Number(1e-9, 10) ?? 0.05,
            section.Optional("horizon_ratio")?.Number(1, Limits.HorizonRatio) ?? 4
        );

    /// <summary>Unless it is set, s₀ is the paper's 0.11 at 5 Å, and goes as 1/√δ.</summary>
    /// <param name="spacing">In metres.</param>
    public ScoreSettings At(double spacing) =>
        new(new Softening(CriticalStretch ?? 0.11 * Math.Sqrt(5e-10 / spacing), Width), HorizonRatio);
}
