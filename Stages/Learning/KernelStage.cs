using Peridot.Numerics;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Operator;

namespace Peridot.Stages.Learning;

/// <summary>Learns the kernel and the moduli of one (δ, P).</summary>
internal static class KernelStage
{
    /// <param name="total">The sum of the training samples' matrices.</param>
    /// <param name="loss">The sum of their losses and gradients.</param>
    /// <param name="validate">The errors of a kernel on each validation sample.</param>
    public static async Task<FitResult> FitAsync(
        double horizonRatio,
        int order,
        Optimiser optimiser,
        ResidualGram total,
        Func<double[], Task<LossAndGradient>> loss,
        Func<LearnedKernel, Task<ValidationErrors[]>> validate
    )
    {
        try
        {
            if (!(total.LoadSquare > 0))
                throw new NumericsException(
                    "No loaded node of a training sample lies 2δ or more from its edges. Use larger or periodic samples, or a shorter horizon."
                );
            var learned = await new KernelFit(new Family(horizonRatio, total.Symmetry is null ? 2 : 3), order, total, loss).RunAsync(
                optimiser
            );
            ValidationErrors[] errors = [.. (await validate(learned)).Where(error => double.IsFinite(error.Residual + error.Displacement))];
            return errors.Length > 0
                ? new FitResult(horizonRatio, order, learned, ValidationErrors.Mean(errors), null)
                : throw new NumericsException(
                    "No validation sample has a loaded node 2δ or more from its edges. Name its 'force', or use a shorter horizon."
                );
        }
        catch (NumericsException error)
        {
            return new FitResult(horizonRatio, order, null, null, error.Message);
        }
    }
}
