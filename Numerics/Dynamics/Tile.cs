using System.Runtime.Intrinsics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Laws;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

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

/// <summary>The state of a box of a prediction: its displacements, bonds and loads. A <see cref="Stepper"/> moves it on.</summary>
internal sealed class Tile
{
    private readonly NodeArray inverseDensity;
    private readonly Func<BondForces?> meanForces;
    private readonly (GhostLink Link, double[] Buffer)[] wraps;

    /// <param name="workers">To set it up with; one if null.</param>
    public Tile(Problem problem, NodeBox owned, KernelWidth width = KernelWidth.Widest, Workers? workers = null)
    {
        Problem = problem;
        Schedule = problem.Schedule();
        Law = problem.Law();
        VelocityPerMove = problem.Stepping == Stepping.Static ? 0 : 1 / Schedule.TimeStep;
        Layout = new TileLayout(problem.Grid, owned, Law.Reach);
        AxialBonds = [.. problem.Grid.Steps().Select(step => Math.Max(0, Array.IndexOf(Stencil.Offsets, step)))];

        // Averaged over its direction, a unit of line is crossed by (2/π) Σ|ξ| directed bonds per cell, and one of plane by ½ Σ|ξ|.
        BondsPerCrack = (problem.Grid.IsSolid ? 0.5 : 2 / Math.PI) * Stencil.Bonds.Sum(bond => bond.Length()) / problem.Grid.CellVolume(1);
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
        Specimen = problem is { Material.Softening: { LooksAround: true } law, Conventions.WholeCells: true }
            ? problem.Specimen.Snapped(law.BluntTips)
            : problem.Specimen;
        Holds = new InitialBonds(Bonds, Layout, Specimen, Stencil, Law.SurfaceStiffening()).Write(workers ?? Workers.One);
        if (problem is { Conventions.Grips: true, Material.Softening: not null })
            EdgeGrips.Allow(this);
        SetInitialState();
        Conditions = new NodeConditions(problem, Layout, Density);
        wraps =
        [
            .. Tiling.Links(problem.Grid, owned, owned, 2 * Layout.Reach).Select(link => (link, new double[Current.Size(link.Source)])),
        ];
    }

    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static KernelWidth Widest =>
        Vector512.IsHardwareAccelerated ? KernelWidth.Bits512
        : Vector256.IsHardwareAccelerated ? KernelWidth.Bits256
        : KernelWidth.Bits128;

    public Problem Problem { get; }

    /// <summary>The problem's, with its cracks where they were laid.</summary>
    public Specimen Specimen { get; }

    public Schedule Schedule { get; }

    public BondLaw Law { get; }

    public StableStencil Stencil => Law.Stencil;

    public TileLayout Layout { get; }

    /// <summary>The bond to the next node along each axis.</summary>
    public int[] AxialBonds { get; }

    /// <summary>How many directed bonds a crack of unit length cuts; in a solid, one of unit area.</summary>
    public double BondsPerCrack { get; }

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
    public Vector3D Position(int index) => Problem.Grid.Position(Layout.Node(index));

    /// <summary>The forces averaged over a step from <see cref="Current"/>, as <see cref="BondLaw.MeanForces"/> has them.</summary>
    public BondForces? MeanForces() => meanForces();

    public double Density(int index) => 1 / inverseDensity[index % inverseDensity.Length];

    /// <summary>The velocity over the last step.</summary>
    public Vector3D Velocity(int index) => VelocityPerMove * (Current[index] - Previous[index]);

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
    public Vector3D[] Displacement() => [.. Layout.Owned.Nodes().Select(node => Current[Layout.Index(node)])];

    private (BondTable, BondForces, StressGauge, Func<BondForces?>) Kernels<T>(bool plain)
        where T : struct, ILanes<T>
    {
        var scatter = Problem.Material.Softening is { Scatter: > 0 } law
            ? new BondScatter(Layout, Stencil.Offsets, law.Scatter, law.Seed)
            : null;
        var bonds = new BondTable(Layout, Stencil.Bonds.Length, T.Count, scatter)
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
        bool plain = Problem is { Densities: null, InitialDisplacement: null, InitialVelocity: null };
        foreach (var image in plain ? [] : grid.Images(2 * Layout.Reach))
        {
            foreach (var node in Place.Everywhere.Nodes(Problem.Specimen, Layout.Haloed.Shift(image.Opposite)))
            {
                int index = Layout.Index(node + image);
                Current[index] = Problem.InitialDisplacement?.Invoke(grid.Position(node)) ?? default;
                Previous[index] = Current[index] - Schedule.TimeStep * (Problem.InitialVelocity?.Invoke(grid.Position(node)) ?? default);
                if (Problem.Densities is { } densities)
                    inverseDensity[index] = 1 / densities[grid.Index(node)];
            }
        }
    }
}
