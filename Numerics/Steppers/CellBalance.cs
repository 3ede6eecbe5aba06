using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>
/// The <see cref="MeanStrain"/> over a step that is solved for: where it started, and the strains that give it its stress.
/// </summary>
internal sealed class CellBalance(Tile tile, Workers workers, Peers peers)
{
    private const int Iterations = 60;

    private (Symmetric Strain, double[] Heats, Stresses? Stresses) start;

    private MeanStrain Cell => tile.Cell;

    /// <summary>Makes the cell as it is, under a displacement, the start of a step.</summary>
    public async ValueTask StartAsync(NodeField at) =>
        start = (Cell.Strain, Cell.Heats, Cell.IsDriven ? await Cell.MeasureAsync(at, workers, peers) : null);

    public void Rewind() => (Cell.Strain, Cell.Heats) = (start.Strain, start.Heats);

    /// <summary>Books the step's work, and makes its end the start of the next.</summary>
    public async ValueTask AcceptAsync(NodeField at)
    {
        var before = start;
        await StartAsync(at);
        if (before.Stresses is not null)
            Cell.Book(before.Stresses, start.Stresses!, before.Strain, before.Heats, peers);
    }

    /// <summary>Gives the cell's loads their forces at the start, and no work.</summary>
    public void Report()
    {
        if (start.Stresses is not null)
            Cell.Book(start.Stresses, start.Stresses, start.Strain, start.Heats, peers);
    }

    /// <summary>Finds the free strains by Broyden's method. Returns false if there are none that give the stress.</summary>
    /// <param name="settle">Balances the displacement under the strains as they are, and returns whether it could.</param>
    public async ValueTask<bool> BalanceAsync(NodeField displacement, double time, Func<ValueTask<bool>> settle)
    {
        if (!Enumerable.Range(0, 3).Any(axis => Cell.IsFree(axis, time)))
            return true;
        Vector3D[] compliance = [.. Enumerable.Range(0, 3).Select(axis => Vector3D.Along(axis) / Cell.Modulus)];
        Vector3D step = default,
            before = default;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            var shortfall = Cell.Shortfall(await Cell.MeasureAsync(displacement, workers, peers), time);
            if (shortfall.Length() <= Cell.Modulus * (1e-5 * Size(Cell.Strain, Cell.Heats) + 1e-14))
                return true;
            var change = before - shortfall;
            for (int axis = 0; iteration > 0 && axis < 3; axis++)
                compliance[axis] += (step[axis] - compliance[axis].Dot(change)) / change.Dot(change) * change;
            (step, before) = (Vector3D.Of(axis => compliance[axis].Dot(shortfall)), shortfall);
            Cell.Stretch(step);
            if (!await settle())
                return false;
        }

        return false;
    }

    /// <summary>
    /// Roughly the variance of the displacement that the strains stand for: of their change in the step, and of all of them.
    /// </summary>
    public (double Change, double Whole) Variances()
    {
        double Of(Symmetric strain, double[] heats) => Math.Pow(Size(strain, heats) * tile.Problem.Grid.Size.Length(), 2) / 24;
        return (
            Of(Cell.Strain - start.Strain, [.. Cell.Heats.Zip(start.Heats, (now, before) => now - before)]),
            Of(Cell.Strain, Cell.Heats)
        );
    }

    private static double Size(Symmetric strain, double[] heats) =>
        Enumerable.Range(0, 3).Max(row => strain.Row(row).Length()) + heats.Max(Math.Abs);
}
