using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>The mean strain of a periodic cell, and the thermal strain of each kind of material. Every tile holds the same.</summary>
internal sealed class MeanStrain
{
    /// <summary>An explicit step takes out this part of the error in a prescribed stress, were the cell intact.</summary>
    private const double Relaxation = 0.25;

    private readonly Tile tile;
    private readonly (int Number, Condition Load)[] loads;
    private readonly IReadOnlyList<Signal?> heats;

    public MeanStrain(Tile tile)
    {
        this.tile = tile;
        loads = [.. tile.Problem.Conditions.Index().Where(one => one.Item.Drive >= Drive.MeanStrain)];
        heats = tile.Problem.Composite?.Heats ?? [null];
        Heats = new double[heats.Count];
        IsDriven = loads.Length > 0 || heats.Any(heat => heat is not null);
        Modulus = (tile.Problem.Composite?.Kinds ?? [tile.Problem.Material]).Max(kind => kind.Moduli.Lambda + 2 * kind.Moduli.Mu);
    }

    public Symmetric Strain { get; set; }

    public double[] Heats { get; set; }

    /// <summary>Whether any of them is ever set.</summary>
    public bool IsDriven { get; }

    /// <summary>The greatest stress that a unit of strain along one axis gives.</summary>
    public double Modulus { get; }

    /// <summary>Sets the strains that are prescribed at a time.</summary>
    public void Prescribe(double time)
    {
        var before = Strain;
        Strain = Symmetric.Of(
            (i, j) =>
                i == j ? Given(Drive.MeanStrain, i, time) ?? before[i, i] : Given(Drive.MeanShear, 3 - i - j, time) / 2 ?? before[i, j]
        );
        Heats = [.. heats.Select((heat, kind) => heat?.Invoke(default, time) is { } value and not Condition.Free ? value : Heats[kind])];
    }

    /// <summary>Whether the cell has a load, and so an axis along which its strain is not prescribed follows its stress.</summary>
    public bool IsFree(int axis, double time) =>
        loads.Length > 0 && tile.Problem.Grid.Periodic.Has(axis) && Given(Drive.MeanStrain, axis, time) is null;

    /// <summary>By how much the stress along each free axis falls short of what is prescribed.</summary>
    public Vector3D Shortfall(Stresses stresses, double time) =>
        Vector3D.Of(axis => IsFree(axis, time) ? (Given(Drive.MeanStress, axis, time) ?? 0) - Nominal(stresses)[axis, axis] : 0);

    public void Stretch(Vector3D by) => Strain += new Symmetric(by.X, 0, by.Y, 0, 0, by.Z);

    /// <summary>Takes the strains on to the end of an explicit step.</summary>
    public async ValueTask AdvanceAsync(Workers workers, Peers peers)
    {
        var (strain, before, time) = (Strain, Heats, tile.Time + tile.Schedule.TimeStep);
        var stresses = await MeasureAsync(tile.Current, workers, peers);
        Prescribe(time);
        Stretch(Relaxation / Modulus * Shortfall(stresses, time));
        Book(stresses, stresses, strain, before, peers);
    }

    /// <summary>The stresses under a displacement whose ghosts are up to date.</summary>
    public async ValueTask<Stresses> MeasureAsync(NodeField displacement, Workers workers, Peers peers)
    {
        ExactSum[] sums = [.. Enumerable.Range(0, 6 + Heats.Length).Select(_ => new ExactSum())];
        void Add(ExactSum[] to, Symmetric stress, int kind)
        {
            ReadOnlySpan<double> parts = [stress.XX, stress.XY, stress.YY, stress.XZ, stress.YZ, stress.ZZ];
            for (int k = 0; k < 6; k++)
                to[k].Add(parts[k]);
            to[6 + kind].Add(stress.XX + stress.YY + stress.ZZ);
        }

        foreach (var part in tile.Parts)
        {
            var owned = part.Layout.Owned;
            tile.View(part, displacement, part.Fields!.Now);
            workers.For(workers.Count, share =>
            {
                ExactSum[] own = [.. sums.Select(_ => new ExactSum())];
                var stresses = new Symmetric[owned.Width];
                for (int line = share; line < owned.Lines; line += workers.Count)
                {
                    int first = part.Layout.Index(owned.Line(line));
                    part.Gauge.Stress(part.Fields.Now, first, stresses);
                    for (int k = 0; k < stresses.Length; k++)
                        Add(own, part.Members[first + k] ? stresses[k] : default, part.Kind);
                }

                lock (sums)
                    ExactSum.Unpack([.. ExactSum.Pack(sums), .. ExactSum.Pack(own)], sums.Length).CopyTo(sums, 0);
            });
        }

        foreach (var (stress, kind) in tile.Contact?.Stresses() ?? [])
            Add(sums, stress, kind);
        double[] mean = [.. (await peers.SumAsync(sums)).Select(sum => sum / tile.Problem.Grid.Box.Count)];
        return new Stresses(new(mean[0], mean[1], mean[2], mean[3], mean[4], mean[5]), mean[6..]);
    }

    /// <summary>Gives the loads their forces on the cell's sides, and books the work of a change from earlier strains.</summary>
    public void Book(Stresses first, Stresses last, Symmetric strain, double[] earlierHeats, Peers peers)
    {
        if (peers.Number > 0)
            return;
        var (grid, thickness) = (tile.Problem.Grid, tile.Problem.Thickness);
        double Work(Stresses stresses) =>
            Enumerable.Range(0, 3).Sum(row => Nominal(stresses).Row(row).Dot((Strain - strain).Row(row)))
            - Heats.Select((heat, kind) => stresses.Traces[kind] * (heat - earlierHeats[kind]) / (1 + heat)).Sum();
        tile.Conditions.Report(new([grid.CellVolume(thickness) * grid.Box.Count * (Work(first) + Work(last)) / 2]));
        foreach (var (number, load) in loads)
        {
            // A shear's force along one axis acts on the side across the next.
            double Force(int axis) =>
                load.Drive != Drive.MeanShear ? (load[axis] is null ? 0 : Nominal(last)[axis, axis] * grid.Section(axis, thickness))
                : load[(axis + 2) % 3] is null ? 0
                : Nominal(last)[axis, (axis + 1) % 3] * grid.Section((axis + 1) % 3, thickness);
            tile.Conditions.Report(number, [.. Enumerable.Range(0, 3).Select(axis => new ExactSum([Force(axis)]))], new());
        }
    }

    public IEnumerable<Memo> Memos() =>
        IsDriven
            ? Enumerable.Range(0, 3).Select(row => new Memo(MemoKind.Strain, default, row, Strain.Row(row)))
                .Concat(Heats.Select((heat, kind) => new Memo(MemoKind.Heat, default, kind, new(heat, 0))))
            : [];

    public void Recall(Memo memo)
    {
        if (memo.Kind == MemoKind.Heat)
            Heats[memo.Number] = memo.Value.X;
        if (memo.Kind == MemoKind.Strain && Strain is var before)
            Strain = Symmetric.Of((i, j) => i == memo.Number ? memo.Value[j] : before[i, j]);
    }

    private Symmetric Nominal(Stresses stresses) => Symmetric.Of((i, j) => stresses.Mean[i, j] / (1 + (Strain[i, i] + Strain[j, j]) / 2));

    private double? Given(Drive drive, int axis, double time) =>
        loads
            .Where(one => one.Load.Drive == drive)
            .Select(one => one.Load[axis]?.Invoke(default, time))
            .LastOrDefault(value => value is not (null or Condition.Free));
}

/// <summary>Kirchhoff's stress, averaged over the whole grid.</summary>
/// <param name="Traces">The share that each kind of material has in its trace.</param>
internal sealed record Stresses(Symmetric Mean, double[] Traces);
