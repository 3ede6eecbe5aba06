using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Learning;

internal enum Optimiser
{
    GaussNewton,
    Adam,
}

/// <param name="TrainingError">The root mean square residual, relative to the load.</param>
internal sealed record LearnedKernel(Moduli Moduli, BernsteinKernel Kernel, double TrainingError)
{
    /// <summary>What a solid's stiffness has beyond the moduli, in its own axes; null for a sheet.</summary>
    public Elasticity? Deviation { get; init; }
}

/// <summary>
/// Learns λ, μ, D and α for one horizon and order, under the <see cref="Solvability"/> constraints, by an augmented Lagrangian.
/// </summary>
internal sealed class KernelFit
{
    private const int Rounds = 25;

    /// <summary>The loss has several minima in α, so the fit is made from each of these.</summary>
    private static readonly double[] StartingSingularities = [2.5, 0.5];

    private readonly KernelParameters parameters;
    private readonly Solvability solvability;
    private readonly Matrix<double> curvature;
    private readonly double loadSquare;
    private readonly Func<double[], Task<LossAndGradient>> loss;

    /// <param name="total">The sum of the training samples' matrices. It supplies the curvature and the first guess.</param>
    /// <param name="loss">The sum of the training samples' losses and gradients for some coefficients.</param>
    public KernelFit(Family family, int order, ResidualGram total, Func<double[], Task<LossAndGradient>> loss)
    {
        parameters = new KernelParameters(family, order, total.Symmetry);
        total.CheckDetermines(parameters.Deviations);
        solvability = new Solvability(family);
        loadSquare = total.LoadSquare;
        this.loss = loss;
        curvature = Matrix<double>.Build.Dense(total.Size, total.Size, total.Products) * (2 / loadSquare);

        // The modulus that fits best with the starting kernel: the loss is a parabola in it.
        double[] unit = parameters.Coefficients(parameters.Start(StartingSingularities[0])).Values;
        unit[^1] = 0;
        var (square, gradient) = total.Evaluate(unit);
        parameters.Reference = gradient[^1] / 2 / square;
        if (!(parameters.Reference > 0) || !double.IsFinite(parameters.Reference))
        {
            throw new NumericsException(
                "The training displacements do not follow their loads, so no positive stiffness fits. "
                    + "Check that 'force' names the external force on each atom, and that 'reference' is the unloaded state."
            );
        }
    }

    public KernelParameters Parameters => parameters;

    public async Task<LearnedKernel> RunAsync(Optimiser optimiser)
    {
        LearnedKernel? best = null;
        foreach (double singularity in StartingSingularities)
        {
            if (await DescendAsync(parameters.Start(singularity), optimiser) is not { } point)
                continue;
            double error = Math.Sqrt(Math.Max(0, (await loss(parameters.Coefficients(point).Values)).Loss / loadSquare));
            if (best is null || error < best.TrainingError * (1 - 1e-4))
                best = new LearnedKernel(parameters.Moduli(point), parameters.Kernel(point), error)
                {
                    Deviation = parameters.Deviation(point),
                };
        }

        return best ?? throw new NumericsException("No kernel of this horizon and order met the solvability constraints.");
    }

    /// <summary>The loss, a term that pins the scale of D (which cancels against m), and the constraints' penalty.</summary>
    public async Task<Evaluation> LagrangianAsync(Vector<double> point, IReadOnlyList<double> multipliers, double penalty)
    {
        var (coefficients, jacobian) = parameters.Coefficients(point);
        var (misfit, slope) = await loss(coefficients);
        var (volumes, volumeSlopes) = parameters.Volumes(point);
        List<(double Size, Vector<double> Slope)> squares = [(volumes.Sum() - 1, volumeSlopes.ColumnSums())];
        double root = Math.Sqrt(penalty / 2);
        foreach (var (index, constraint) in solvability.At(parameters, point).Index())
        {
            double shortfall = multipliers.ElementAtOrDefault(index) / penalty - constraint.Value;
            if (!(shortfall <= 0))
                squares.Add((root * shortfall, -root * constraint.Gradient()));
        }

        return new Evaluation(
            misfit / loadSquare + squares.Sum(term => term.Size * term.Size),
            () =>
                squares.Aggregate(jacobian.TransposeThisAndMultiply(Vector<double>.Build.Dense(slope)) / loadSquare, (sum, term) =>
                    sum + 2 * term.Size * term.Slope
                ),
            () =>
            {
                var slopes = Matrix<double>.Build.DenseOfRowVectors(squares.Select(term => term.Slope));
                return Dense.Product(jacobian, Dense.Product(curvature, jacobian)) + 2 * Dense.Product(slopes, slopes);
            }
        );
    }

    private async Task<Vector<double>?> DescendAsync(Vector<double> point, Optimiser optimiser)
    {
        double[] multipliers = [];
        double penalty = 0.01,
            lastViolation = double.PositiveInfinity;
        for (int round = 0; round < Rounds; round++)
        {
            Task<Evaluation> Objective(Vector<double> at) => LagrangianAsync(at, multipliers, penalty);
            point =
                optimiser == Optimiser.Adam
                    ? await Adam.MinimiseAsync(Objective, point, iterations: 3000)
                    : await GaussNewton.MinimiseAsync(Objective, point, iterations: 100);
            var constraints = solvability.At(parameters, point);
            double violation = constraints.Max(constraint => -constraint.Value);
            if (violation < Solvability.Margin / 2)
                return point;
            multipliers =
            [
                .. constraints.Select((constraint, k) => Math.Max(0, multipliers.ElementAtOrDefault(k) - penalty * constraint.Value)),
            ];
            if (violation > lastViolation / 10)
                penalty *= 10;
            lastViolation = violation;
        }

        return null;
    }
}
