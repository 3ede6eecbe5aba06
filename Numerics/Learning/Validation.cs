using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Learning;

/// <summary>
/// Relative L2 errors: of the balance of forces at the MD's displacement, and of the displacement solved from the MD's load.
/// </summary>
internal readonly record struct ValidationErrors(double Residual, double Displacement)
{
    public static ValidationErrors Mean(IReadOnlyList<ValidationErrors> errors) =>
        new(errors.Average(e => e.Residual), errors.Average(e => e.Displacement));
}

/// <summary>Tries a learned operator on a sample without fracture.</summary>
internal static class Validation
{
    public static ValidationErrors Of(CoarseSample sample, LearnedKernel learned)
    {
        var (grid, moduli) = (sample.Grid, learned.Moduli);
        var stencil = LpsStencil.Of(learned.Kernel, grid.Spacing);
        var rest = learned.Deviation is { } deviation
            ? new LocalStencil(deviation with { Axes = sample.Axes ?? Rotation.None }, grid.Spacing)
            : null;
        int[] interior = sample.Interior(2 * learned.Kernel.Family().Reach);
        return interior.Length == grid.Count
            ? Periodic(sample, wave => stencil.Symbol(moduli, wave) + (rest?.Symbol(wave) ?? default))
            : Collared(sample, interior, moves =>
                [
                    .. stencil
                        .Apply(grid, moduli, moves)
                        .Select((force, node) => force + (rest?.At(grid, moves, grid.Box.At(node)) ?? default)),
                ]
            );
    }

    /// <summary>The errors of a material's stable form; NaN unless the sample is periodic every way.</summary>
    public static ValidationErrors OfForm(CoarseSample sample, Material material) =>
        sample.Interior(1).Length == sample.Grid.Count
            ? Periodic(
                sample,
                (material.IsSolid() ? material.Turned(sample.Axes ?? Rotation.None) : material).Form.On(sample.Grid.Spacing).Symbol
            )
            : new ValidationErrors(double.NaN, double.NaN);

    /// <summary>
    /// The errors of an operator given by its symbol, on a sample that is periodic every way. The mean displacement is free, and
    /// left out.
    /// </summary>
    private static ValidationErrors Periodic(CoarseSample sample, Func<Vector3D, Symmetric> symbol)
    {
        var grid = sample.Grid;
        Symmetric[] symbols =
        [
            .. grid.Box.Nodes().Select(k => symbol(Math.Tau * Vector3D.Of(axis => k[axis] == 0 ? 0 : k[axis] / grid.Size[axis]))),
        ];
        Norms residual = default,
            displacement = default;
        foreach (var balance in sample.Balances())
        {
            foreach (var (u, b) in Spectrum(grid, balance.Displacement).Zip(Spectrum(grid, balance.Load)))
            {
                for (int k = 1; k < grid.Count; k++)
                {
                    residual = residual.With(symbols[k] * u[k], b[k]);
                    displacement = displacement.With(symbols[k].PseudoInverse(0) * b[k], u[k]);
                }
            }
        }

        return new ValidationErrors(residual.Relative, displacement.Relative);
    }

    /// <summary>The nodes within 2δ of a free edge keep the MD's displacement, and the rest are solved for.</summary>
    private static ValidationErrors Collared(CoarseSample sample, int[] interior, Func<Vector3D[], Vector3D[]> apply)
    {
        int parts = sample.Grid.Dimensions;
        Vector3D[] Spread(double[] values)
        {
            var field = new Vector3D[sample.Grid.Count];
            for (int k = 0; k < interior.Length; k++)
                field[interior[k]] = new Vector3D(values[parts * k], values[parts * k + 1], parts == 3 ? values[parts * k + 2] : 0);
            return field;
        }

        double[] Gather(Func<int, Vector3D> field) =>
            [.. interior.Select(field).SelectMany(value => new[] { value.X, value.Y, value.Z }[..parts])];
        Norms residual = default,
            displacement = default;
        foreach (var (u, load) in sample.Balances())
        {
            Vector3D[] response = apply(u);
            Vector3D[] error = Spread(
                Krylov.ConjugateGradients(
                    values =>
                    {
                        var applied = apply(Spread(values));
                        return Gather(node => applied[node]);
                    },
                    Gather(node => load[node] - response[node]),
                    1e-6
                )
            );
            foreach (int node in interior)
            {
                residual = residual.With(response[node], load[node]);
                displacement = displacement.With(u[node] + error[node], u[node]);
            }
        }

        return new ValidationErrors(residual.Relative, displacement.Relative);
    }

    /// <summary>The real and the imaginary part of a field's Fourier transform.</summary>
    public static Vector3D[][] Spectrum(Grid grid, Vector3D[] field)
    {
        Complex[][] parts =
        [
            .. Enumerable.Range(0, grid.Dimensions).Select(axis => Transform(grid, [.. field.Select(v => (Complex)v[axis])])),
        ];
        Vector3D[] Of(Func<Complex, double> half) =>
            [.. field.Select((_, k) => new Vector3D(half(parts[0][k]), half(parts[1][k]), grid.IsSolid ? half(parts[2][k]) : 0))];
        return [Of(value => value.Real), Of(value => value.Imaginary)];
    }

    private static Complex[] Transform(Grid grid, Complex[] values)
    {
        // Math.NET's managed transform is one-dimensional: lines and a transpose, for each axis.
        foreach (int length in Enumerable.Range(0, grid.Dimensions).Select(grid.Box.Length))
        {
            Complex[][] lines = [.. values.Chunk(length)];
            foreach (var line in lines)
                Fourier.Forward(line);
            values = [.. Enumerable.Range(0, length).SelectMany(k => lines.Select(line => line[k]))];
        }

        return values;
    }

    private readonly record struct Norms(double Error, double Truth)
    {
        public double Relative => Math.Sqrt(Error / Truth);

        public Norms With(Vector3D value, Vector3D truth) => new(Error + (value - truth).Dot(value - truth), Truth + truth.Dot(truth));
    }
}
