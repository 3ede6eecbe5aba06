using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Tension;

/// <summary>A tension test in which the sheet breaks, as <see cref="ResistanceFit"/> sees it.</summary>
/// <param name="Sample">Its number.</param>
/// <param name="Flaw">The length of its longest crack or hole, in spacings; 0 without one.</param>
/// <param name="Skew">The <see cref="Crystal.Skew"/> of its pull.</param>
/// <param name="Rounding">Its cracks' length on the grid over their true one.</param>
internal sealed record Breakage(int Sample, TensionTest Test, double Flaw, double Skew, double Rounding = 1);

/// <summary>
/// Learns how bonds weaken from tension tests. Each sample is asked by what factor the law's stretches should change. Those with a flaw
/// then set the range at a tip, and those without one the reserve, each with its dependence on direction if they differ in that.
/// </summary>
/// <param name="crystal">As it lay in the first sample.</param>
/// <param name="width">η/s₀.</param>
internal sealed class ResistanceFit(IReadOnlyList<Breakage> tests, Crystal? crystal, double width, bool bluntTips, Puller pull)
{
    /// <summary>The least difference in skew between samples from which a contrast is learned.</summary>
    public const double LeastSpread = 0.3;

    /// <summary>In the first rounds, each sample has a law of its own that knows no direction.</summary>
    private const int Rounds = 6,
        PlainRounds = 3;

    /// <summary>
    /// A contrast acts more weakly than a change of all bonds does, and past some point not at all, since the crack then leaves its line.
    /// So it may grow to only this many times what the first rounds gave.
    /// </summary>
    private const double ContrastGrowth = 1.5;

    /// <summary>A peak changes in jumps as single bonds do or do not break, so the last round fits a line through these factors.</summary>
    private static readonly double[] LastFactors = [0.88, 0.92, 0.96, 1, 1.04, 1.08, 1.12];

    private readonly Breakage[] flawed = [.. tests.Where(test => test.Flaw > 0)],
        flawless = [.. tests.Where(test => test.Flaw == 0)];

    /// <summary>The s₀ that would suit each sample, for its direction and its kind.</summary>
    private readonly Dictionary<int, double> wanted = tests.ToDictionary(test => test.Sample, test =>
        test.Test.ElasticLimit() * Math.Max(0.8, 0.7 * Math.Sqrt(test.Flaw))
    );

    private (double Least, double Greatest) contrasts = (Anisotropy.Least, Anisotropy.Greatest);

    /// <summary>The laws of the last round, each with the mean size of its <see cref="Pull.Excess"/>.</summary>
    public IReadOnlyList<(Softening Law, double Loss)> Trials { get; private set; } = [];

    /// <summary>
    /// The curvature that a Morse bond has, if it is as stiff as a material and takes its fracture energy to break. In a honeycomb and in a
    /// triangular lattice alike, that is 1 + √(K a / G) within 8 %, for the bulk modulus K and the bond length a.
    /// </summary>
    public static double MorseCurvature(Material material, double bondLength) =>
        Math.Min(
            StableForm.GreatestCurvature,
            1 + Math.Sqrt((material.Moduli.Lambda + material.Moduli.Mu) * bondLength / material.Resistance()!.Energy)
        );

    /// <param name="bondLength">If it is given, the curvature is not known, and follows from the <see cref="MorseCurvature"/>.</param>
    public async Task<Material> RunAsync(Material material, double? bondLength)
    {
        for (int round = 0; round <= Rounds; round++)
        {
            material = material with { Softening = Law(material) };
            if (bondLength is { } length)
            {
                material = material.With(material.Moduli, MorseCurvature(material, length));
                material = material with { Softening = Law(material) };
            }

            double[] factors = round < Rounds ? [1] : LastFactors;
            var law = material.Softening!.Value;
            if (round == PlainRounds)
                contrasts = (Math.Max(contrasts.Least, Math.Min(0, Grown(law))), Math.Min(contrasts.Greatest, Math.Max(0, Grown(law))));
            var plain = law with { Anisotropy = null, Reserve = law.Reserve is { } reserve ? reserve with { Contrast = 0 } : null };
            Softening Own(Breakage test) => round < PlainRounds ? plain.Times(wanted[test.Sample] / Range(plain, test)) : law;
            double[][] excess = await Tasks.AllOrFirstFailureAsync(
                tests.Select(test => ExcessAsync(test, material with { Softening = Own(test) }, factors))
            );
            foreach (var (test, own) in tests.Zip(excess))
            {
                (double Place, double Value)[] line = [.. factors.Select(factor => Math.Log(factor)).Zip(own)];
                double slope = round < Rounds ? 0.9 : Math.Max(0.5, Tabulated.Slope(line)),
                    change = line.Average(point => point.Place - point.Value / slope);
                wanted[test.Sample] = Range(Own(test), test) * Math.Exp(Math.Clamp(change, -0.7, 0.7));
                if (test.Flaw == 0)
                    wanted[test.Sample] = Math.Min(wanted[test.Sample], Ceiling(test, material.Form));
            }

            Trials = [.. factors.Select((factor, k) => (law.Times(factor), excess.Average(own => Math.Abs(own[k]))))];
        }

        return material with { Softening = Law(material) };
    }

    /// <summary>For each sample with a flaw, or each without one, the logarithm of a law's s₀ over the one that suits it.</summary>
    public double[] Misfits(Softening law, bool withFlaw) =>
        [.. (withFlaw ? flawed : flawless).Select(test => Math.Log(Range(law, test) / wanted[test.Sample]))];

    private static double Grown(Softening law) => ContrastGrowth * (law.Anisotropy?.Contrast ?? 0);

    private static double Range(Softening law, Breakage test) =>
        law.CriticalStretch
        * (
            test.Flaw == 0 && law.Reserve is var (ratio, contrast)
                ? ratio * (1 + contrast * test.Skew)
                : 1 + (law.Anisotropy?.Contrast ?? 0) * test.Skew
        );

    /// <summary>
    /// The s₀ at which bonds hold a little more than a flawless sample's own strain. If the model's sheet still gives way sooner, that is
    /// because its force has levelled off, and stronger bonds would only make holes too strong.
    /// </summary>
    private double Ceiling(Breakage test, StableForm form)
    {
        double curvature = form.Curvature * (1 + (form.CurvatureAnisotropy?.Contrast ?? 0) * test.Skew),
            strain = test.Test.Curve?.Peak().Strain ?? test.Test.ElasticLimit();
        return 1.05 * StableForm.Stretch(curvature, strain * (2 + strain)).Stretch / (1 - width);
    }

    private Task<double[]> ExcessAsync(Breakage test, Material material, double[] factors) =>
        Tasks.AllOrFirstFailureAsync(
            factors.Select(async factor =>
                (await pull(test.Sample, material.Strengthened(factor))).Excess(test.Test, test.Flaw == 0) + Math.Log(test.Rounding) / 2
            )
        );

    /// <summary>
    /// The law that best gives every sample what it wants. Without a flawless one, bonds hold until their force is the greatest of a Morse
    /// bond of their curvature.
    /// </summary>
    private Softening Law(Material material)
    {
        var (tip, contrast) = Fit(flawed.Length > 0 ? flawed : flawless, 0, contrasts);
        var (even, evenContrast) =
            flawless.Length > 0
                ? Fit(flawless, contrast, (Anisotropy.Least, Anisotropy.Greatest))
                : (0.5 / material.Form.Curvature / (1 - width), contrast);
        return new Softening(tip, width * tip)
        {
            Anisotropy = crystal is { } lying && (contrast, evenContrast) != (0, 0) ? new(lying, contrast) : null,
            BluntTips = bluntTips,
            Reserve = flawed.Length > 0 ? new(Math.Max(1, even / tip), evenContrast) : null,
        };
    }

    /// <summary>s₀ (1 + contrast · skew), by least squares.</summary>
    /// <param name="usual">The contrast, if the samples do not tell it.</param>
    private (double Stretch, double Contrast) Fit(Breakage[] group, double usual, (double Least, double Greatest) range)
    {
        double contrast = usual;
        if (group.Max(test => test.Skew) - group.Min(test => test.Skew) >= LeastSpread)
        {
            double slope = Tabulated.Slope([.. group.Select(test => (test.Skew, wanted[test.Sample]))]),
                level = group.Average(test => wanted[test.Sample] - slope * test.Skew);
            contrast = Math.Clamp(slope / Math.Max(level, 1e-9), range.Least, range.Greatest);
        }

        // Where the contrast is at its bound, the samples of the least skew keep what they want.
        var fitted =
            contrast != usual && (contrast == range.Least || contrast == range.Greatest) ? [group.MinBy(test => test.Skew)!] : group;
        return (Math.Exp(fitted.Average(test => Math.Log(wanted[test.Sample] / (1 + contrast * test.Skew)))), contrast);
    }
}
