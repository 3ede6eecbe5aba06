using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Tension;

/// <summary>
/// Learns the moduli and the curvature from stress curves, by pulling each sheet, flaws and all, with bonds that cannot break.
/// </summary>
/// <param name="tests">By the numbers of their samples; each has a curve.</param>
internal sealed class ElasticFit(IReadOnlyDictionary<int, TensionTest> tests, Puller pull)
{
    /// <summary>A curve is compared in so many spans, which evens out its ringing and noise.</summary>
    private const int Spans = 12;

    private const int Iterations = 4;

    /// <summary>In the logarithm of E, in ν, in the logarithm of κ, in its contrast, and in a cube's (C11 − C12 − 2 C44)/μ.</summary>
    private const double Step = 0.03;

    /// <summary>What Poisson's ratio is taken to be, and its deviation, where no sample shows it.</summary>
    public const double UsualPoisson = 0.3,
        PoissonDoubt = 0.15;

    /// <summary>Deviations that no residual shows: of the law's shape in E, ν and κ, and of the crack's compliance on a grid.</summary>
    private static readonly double[] Floors = [0.025, 0.05, 0.08];

    /// <summary>The deviation in E from free edges, which are softer or stiffer than the bulk of a sheet some nanometres wide.</summary>
    private const double FreeEdges = 0.03;

    /// <summary>A first guess at E.</summary>
    public static double Secant(TensionTest test) =>
        test.ElasticSlope(test.Curve!.Strains.Zip(test.Curve.Stresses, (strain, stress) => (strain, strain, stress)))
        ?? test.Curve.Peak().Stress / test.Curve.Peak().Strain;

    /// <summary>
    /// The model's stress less the MD's, over the MD's peak, in each span. The MD's strain may be counted from a state that is loaded, or
    /// slack with ripples, so the model's curve is first shifted along the strain to fit best.
    /// </summary>
    /// <param name="early">
    /// Whether the start of the curve counts too, and each span by its own stress. A solid has no ripples to hide its first slope.
    /// </param>
    public static (double[] Misfits, double Shift) Compare(TensionTest test, StressCurve model, bool early = false)
    {
        double limit = test.ElasticLimit(),
            start = early ? 0 : TensionTest.From,
            peak = test.Curve!.Peak().Stress;
        (double Strain, double Stress)[][] spans =
        [
            .. from point in test.Curve.Strains.Zip(test.Curve.Stresses)
            let part = (point.First / limit - start) / (TensionTest.To - start)
            where part is >= 0 and < 1
            group point by (int)(Spans * part) into span
            select span.ToArray(),
        ];
        double[] Misfits(double shift) =>
            [
                .. spans.Select(span =>
                    span.Average(point => model.At(point.Strain + shift) - point.Stress)
                    / (early ? Math.Max(0.15 * peak, span.Average(point => point.Stress)) : peak)
                ),
            ];
        double best = 0;
        for (int round = 0; round < 6 && spans.Length > 0; round++)
        {
            double[] slopes =
            [
                .. Misfits(best + 0.1 * limit).Zip(Misfits(best - 0.1 * limit), (above, below) => (above - below) / (0.2 * limit)),
            ];
            best -= Misfits(best).Zip(slopes, (misfit, slope) => misfit * slope).Sum() / slopes.Sum(slope => slope * slope);
            best = Math.Clamp(best, -0.5 * limit, 0.3 * limit);
        }

        return (Misfits(best), best);
    }

    /// <param name="start">Without a criterion.</param>
    /// <param name="moduliKnown">Whether only the curvature is to be learned.</param>
    /// <param name="crystal">Null unless the samples are pulled in different directions of it.</param>
    /// <param name="cubic">Whether a solid's stiffness is to depend on direction as a cube's does.</param>
    /// <returns>The material, and how well its E, ν and κ are known.</returns>
    public async Task<(Material Material, Spread[] Spreads)> RunAsync(
        Material start,
        bool moduliKnown,
        Crystal? crystal,
        bool cubic = false
    )
    {
        int[] free =
            moduliKnown ? [2]
            : tests.Values.Any(test => test.SideResponse is not null) ? [0, 1, 2]
            : [0, 2];
        free = crystal is null ? free : [.. free, 3];
        free = cubic ? [.. free, 4] : free;
        var furthest = tests.Values.MaxBy(test => test.ElasticLimit())!;

        // Brittle solids soften by about a fifth before a crack runs.
        double[] point =
        [
            Math.Log(start.Constants().Young),
            start.Constants().Poisson,
            Math.Log(1 + 0.15 / furthest.ElasticLimit()),
            0,
            0,
        ];
        if (!moduliKnown && Parabola(furthest) is var (young, curvature) && curvature > 1)
            (point[0], point[2]) = (Math.Log(young), Math.Log(Math.Min(curvature, StableForm.GreatestCurvature)));
        Material At(double[] at)
        {
            var material = start.With(moduliKnown ? start.Moduli : Moduli.Of(Math.Exp(at[0]), at[1], start.IsSolid()), Math.Exp(at[2]));
            if (cubic)
                material = material.Deviating(Elasticity.Cubic(at[4] * material.Moduli.Mu, 0, 0).Deviation());
            return material with { Form = material.Form with { CurvatureAnisotropy = crystal is { } lying ? new(lying, at[3]) : null } };
        }

        Vector<double> variances = CreateVector.Dense<double>(free.Length);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            var residuals = await Tasks.AllOrFirstFailureAsync(
                free.Prepend(-1)
                    .Select(moved => ResidualsAsync(At([.. point.Select((value, k) => k == moved ? value + Step : value)]), !moduliKnown))
            );
            var jacobian = CreateMatrix.DenseOfColumnVectors(residuals.Skip(1).Select(moved => (moved - residuals[0]) / Step));
            var inverse = (jacobian.TransposeThisAndMultiply(jacobian) + 1e-6 * CreateMatrix.DenseIdentity<double>(free.Length)).Inverse();
            var step = -inverse * jacobian.TransposeThisAndMultiply(residuals[0]);
            variances =
                inverse.Diagonal()
                * Math.Pow((residuals[0] + jacobian * step).L2Norm(), 2)
                / Math.Max(1, residuals[0].Count - free.Length - tests.Count);
            foreach (var (k, moved) in free.Index())
                point[moved] += Math.Clamp(step[k], -0.5, 0.5);
            point[1] = start.Allowed(point[1]);
            point[4] = Math.Clamp(point[4], -1.5, 1.5);
            point[2] = Math.Clamp(point[2], Math.Log(StableForm.LeastCurvature), Math.Log(StableForm.GreatestCurvature));
            point[3] = Math.Clamp(point[3], Anisotropy.Least, Anisotropy.Greatest);
            if (step.AbsoluteMaximum() < Step / 3)
                break;
        }

        Spread Of(int constant) =>
            Array.IndexOf(free, constant) is >= 0 and var k ? new(Origin.Fitted, double.Hypot(Math.Sqrt(variances[k]), Floors[constant]))
            : moduliKnown ? default
            : new(Origin.Assumed, PoissonDoubt);

        // E is the slope at no strain, which a curve that has bent far tells only to about the square of its bend.
        Spread[] spreads = [Of(0), Of(1), Of(2)];
        double bend = 1.5 * (Math.Exp(point[2]) - 1) * furthest.ElasticLimit(),
            edges = tests.Values.Any(test => test.Sides == Sides.Free) ? FreeEdges : 0;
        if (!moduliKnown)
            spreads[0] = spreads[0] with { Deviation = double.Hypot(spreads[0].Deviation, double.Hypot(bend * bend / 2, edges)) };

        // Between held sides the curve gives E/(1 − ν²).
        if (spreads[1].Origin == Origin.Assumed)
            spreads[0] = spreads[0] with { Deviation = double.Hypot(spreads[0].Deviation, 2 * UsualPoisson * PoissonDoubt) };
        return (At(point), spreads);
    }

    /// <summary>
    /// E and κ of the parabola σ = E ε (1 − 1.5 (κ − 1) ε) that best fits the elastic part. From the secant of a curve that has bent far,
    /// the fit would settle on a soft material and a great shift.
    /// </summary>
    private static (double Young, double Curvature) Parabola(TensionTest test)
    {
        double limit = test.ElasticLimit();
        var points = test.Curve!.Strains.Zip(test.Curve.Stresses).Where(point => point.First > TensionTest.From * limit);
        if (test.ElasticSlope(points.Select(point => (point.First, point.First, point.Second / point.First))) is not { } slope)
            return default;
        double young = points
            .Where(point => point.First <= TensionTest.To * limit)
            .Average(point => point.Second / point.First - slope * point.First);
        return young > 0 ? (young, 1 - slope / young / 1.5) : default;
    }

    private async Task<Vector<double>> ResidualsAsync(Material material, bool withSides)
    {
        var pulls = await Tasks.AllOrFirstFailureAsync(tests.Keys.Select(sample => pull(sample, material)));
        return CreateVector.DenseOfEnumerable(
            tests
                .Values.Zip(pulls, (test, model) =>
                    Compare(test, model.Curve, early: material.IsSolid())
                        .Misfits.Concat(withSides && test.SideResponse is { } side ? [0.2 * (model.SideResponse - side)] : [])
                )
                .SelectMany(misfits => misfits)
        );
    }
}
