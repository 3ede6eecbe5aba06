using System.Runtime.Intrinsics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Laws;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Dynamics;

/// <summary>Which force kernel runs. All give the same result to rounding.</summary>
internal enum KernelWidth
{
    Widest,
    Scalar,
    Bits128,
    Bits256,
    Bits512,
}

/// <summary>The state of a rectangle of a prediction: its displacements, bonds and loads. A <see cref="Stepper"/> moves it on.</summary>
internal sealed class Tile
{
    private readonly NodeArray inverseDensity;
    private readonly Func<BondForces?> meanForces;
    private readonly (GhostLink Link, double[] Buffer)[] wraps;

    public Tile(Problem problem, NodeBox owned, KernelWidth width = KernelWidth.Widest)
    {
        Problem = problem;
        Schedule = problem.Schedule();
        Law = problem.Law();
        VelocityPerMove = problem.Stepping == Stepping.Static ? 0 : 1 / Schedule.TimeStep;
        Layout = new TileLayout(owned, Law.Reach);
        Current = new NodeField(Layout);
        Previous = new NodeField(Layout);
        inverseDensity = new NodeArray(problem.Densities is null ? Layout.Stride : Layout.Length);
        inverseDensity.Span.Fill(1 / problem.Material.Density);
        (Bonds, Forces, Gauge, meanForces) = (width == KernelWidth.Widest ? Widest : width) switch
        {
            KernelWidth.Bits512 => Kernels<Lanes512>(plain: false),
            KernelWidth.Bits256 => Kernels<Lanes256>(plain: false),
            _ => Kernels<Lanes128>(plain: width == KernelWidth.Scalar),
        };

        // A tip that cuts one diagonal of its cell and not the other twists, which such a law would take for another direction of the pull.
        var specimen = problem is { Material.Softening: { LooksAround: true } law, Conventions.WholeCells: true }
            ? problem.Specimen.Snapped(law.BluntTips)
            : problem.Specimen;
        Holds = new InitialBonds(Bonds, Layout, specimen, Stencil, Law.SurfaceStiffening()).Write();
        if (problem is { Conventions.Grips: true, Material.Softening: not null })
            EdgeGrips.Allow(this);
        SetInitialState();
        Conditions = new NodeConditions(problem, Layout, Density);
        wraps = [.. Tiling.Links(problem.Grid, owned, owned, 2 * Layout.Reach).Select(link => (link, new double[2 * link.Source.Count]))];
    }

    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static KernelWidth Widest =>
        Vector512.IsHardwareAccelerated ? KernelWidth.Bits512
        : Vector256.IsHardwareAccelerated ? KernelWidth.Bits256
        : KernelWidth.Bits128;

    public Problem Problem { get; }

    public Schedule Schedule { get; }

    public BondLaw Law { get; }

    public StableStencil Stencil => Law.Stencil;

    public TileLayout Layout { get; }

    public BondTable Bonds { get; }

    public BondForces Forces { get; }

    public StressGauge Gauge { get; }

    public NodeConditions Conditions { get; }

    /// <summary>Which slots hold material.</summary>
    public bool[] Holds { get; }

    /// <summary>The displacement at <see cref="Step"/>.</summary>
    public NodeField Current { get; private set; }

    /// <summary>The displacement one step earlier.</summary>
    public NodeField Previous { get; private set; }

    /// <summary>1/Δt, or 0 where time is only a measure of the load.</summary>
    public double VelocityPerMove { get; }

    public int Step { get; set; }

    public double Time => Step * Schedule.TimeStep;

    /// <summary>The reference position of a slot's node.</summary>
    public Vector2D Position(int index)
    {
        var (column, row) = Layout.Node(index);
        return Problem.Grid.Position(column, row);
    }

    /// <summary>The forces averaged over a step from <see cref="Current"/>, as <see cref="BondLaw.MeanForces"/> has them.</summary>
    public BondForces? MeanForces() => meanForces();

    public double Density(int index) => 1 / inverseDensity[index % inverseDensity.Length];

    /// <summary>The velocity over the last step.</summary>
    public Vector2D Velocity(int index) => VelocityPerMove * (Current[index] - Previous[index]);

    /// <summary>Makes a new displacement, which has been written over <see cref="Previous"/>, the current one.</summary>
    public void Turn()
    {
        (Current, Previous) = (Previous, Current);
        WrapGhosts(Current);
    }

    /// <summary>Refreshes the ghosts that are this tile's own nodes, seen across a periodic edge.</summary>
    public void WrapGhosts(NodeField field)
    {
        foreach (var (link, buffer) in wraps)
        {
            field.Export(link.Source, buffer);
            field.Import(link.Ghosts, buffer);
        }
    }

    /// <summary>The displacement of the owned nodes, row by row.</summary>
    public Vector2D[] Displacement() => [.. Layout.Owned.Nodes().Select(node => Current[Layout.Index(node.Column, node.Row)])];

    private (BondTable, BondForces, StressGauge, Func<BondForces?>) Kernels<T>(bool plain)
        where T : struct, ILanes<T>
    {
        var scatter = Problem.Material.Softening is { Scatter: > 0 } law
            ? new BondScatter(Problem.Grid, Layout, Stencil.Offsets, law.Scatter, law.Seed)
            : null;
        var bonds = new BondTable(Layout, Stencil.Bonds.Length, T.Count, scatter is null ? null : scatter.Of)
        {
            Present = Problem.Material.Softening is { LooksAround: true } ? new NodeArray(Layout.Length) : null,
        };
        return (bonds, Law.Forces<T>(Layout, bonds, inverseDensity, plain), Law.Gauge<T>(Layout, bonds), () =>
            Law.MeanForces<T>(Layout, bonds, inverseDensity, () => Current)
        );
    }

    /// <summary>Fills the ghosts too, so that the first step needs no exchange.</summary>
    private void SetInitialState()
    {
        var grid = Problem.Grid;
        foreach (var (across, up) in grid.Images(2 * Layout.Reach))
        {
            var within = Layout.Haloed.Shift(-across, -up);
            bool plain = Problem is { Densities: null, InitialDisplacement: null, InitialVelocity: null };
            foreach (var (column, row) in plain ? [] : Place.Everywhere.Nodes(Problem.Specimen, within))
            {
                int index = Layout.Index(column + across, row + up);
                Current[index] = Problem.InitialDisplacement?.Invoke(grid.Position(column, row)) ?? default;
                Previous[index] =
                    Current[index] - Schedule.TimeStep * (Problem.InitialVelocity?.Invoke(grid.Position(column, row)) ?? default);
                if (Problem.Densities is { } densities)
                    inverseDensity[index] = 1 / densities[row * grid.Columns + column];
            }
        }
    }
}
