using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>One component of something prescribed, at a reference position and a time.</summary>
internal delegate double Signal(Vector3D position, double time);

internal enum Drive
{
    Displacement,
    Velocity,

    /// <summary>Force per area of edge.</summary>
    Traction,

    /// <summary>Force per volume.</summary>
    BodyForce,

    /// <summary>On the faces of cells, those of cracks too. It has one signal.</summary>
    Pressure,

    /// <summary>Of a periodic cell, along each axis.</summary>
    MeanStrain,

    /// <summary>The same, as force per initial area.</summary>
    MeanStress,

    /// <summary>The cell's engineering shear strain about each axis.</summary>
    MeanShear,
}

/// <summary>The sides of a grid, the lower one of each axis first.</summary>
internal enum Edge
{
    Left,
    Right,
    Bottom,
    Top,
    Back,
    Front,
}

internal static class EdgeSet
{
    public static int Axis(this Edge edge) => (int)edge / 2;

    public static bool IsUpper(this Edge edge) => (int)edge % 2 == 1;

    /// <summary>The lower and the upper one of an axis.</summary>
    public static Edge[] Ends(int axis) => [(Edge)(2 * axis), (Edge)(2 * axis + 1)];
}

/// <summary>A load or a constraint on some nodes. A component that is null is left free.</summary>
internal sealed record Condition(Drive Drive, Place Place, Signal? X, Signal? Y, Signal? Z = null)
{
    /// <summary>What a signal gives while it prescribes nothing.</summary>
    public const double Free = double.MinValue;

    /// <summary>For a roller, the unit vector along which its one signal prescribes the motion.</summary>
    public Vector3D? Normal { get; init; }

    /// <summary>A rigid body that moves as the signals say, in place of any nodes. A body force on it is its total force.</summary>
    public Tool? Tool { get; init; }

    public bool Constrains => Drive is Drive.Displacement or Drive.Velocity;

    public bool ActsOnNodes => Tool is null && Drive < Drive.MeanStrain;

    public Signal? this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public static Condition Of(Drive drive, Place place, Func<int, Signal?> component) =>
        new(drive, place, component(0), component(1), component(2));
}

/// <summary>The nodes that are both on an edge of the grid and in a region. Either may be null, for no restriction.</summary>
/// <param name="Layers">How many nodes the edge is deep.</param>
internal sealed record Place(Edge? Edge = null, Shape? Region = null, int Layers = 1)
{
    public static Place Everywhere { get; } = new();

    /// <summary>Whether a traction acts on the faces of cracks.</summary>
    public bool OnCracks { get; init; }

    /// <summary>A box that holds all of these nodes.</summary>
    public NodeBox Bounds(Grid grid)
    {
        var box = grid.Box;
        if (Edge is { } edge && box.Length(edge.Axis()) is var nodes)
            box = edge.IsUpper() ? box.With(edge.Axis(), nodes - Layers, nodes) : box.With(edge.Axis(), 0, Layers);
        if (Region is null)
            return box.Intersect(grid.Box);
        var region = NodeBox.Between(grid.Nearest(Region.Bounds.Low), grid.Nearest(Region.Bounds.High));
        return box.Intersect(Region.IsThrough ? region.With(2, 0, grid.Layers) : region);
    }

    /// <summary>The nodes of this place that hold material and lie in a box.</summary>
    public IEnumerable<Node> Nodes(Specimen specimen, NodeBox within) =>
        Bounds(specimen.Grid)
            .Intersect(within)
            .Nodes()
            .Where(node => Region?.Contains(specimen.Grid.Position(node)) != false && specimen.Holds(node));

    /// <summary>Those of them on which a kind of load acts: for a traction or a pressure, only those of a surface.</summary>
    public IEnumerable<Node> Nodes(Specimen specimen, NodeBox within, Drive drive) =>
        Nodes(specimen, within)
            .Where(node =>
                drive == Drive.Pressure
                    ? Facing(specimen, node) != default
                        || (Edge is null && specimen.Grid.Reach(1).Within().Any(step => specimen.CrackSeparates(node, step)))
                    : drive != Drive.Traction || Exposure(specimen, node) > 0
            );

    /// <summary>Whether it has no such node. A vast place is not searched, and is taken to have one.</summary>
    public bool IsEmpty(Specimen specimen, Drive drive) =>
        Bounds(specimen.Grid).Count <= 100_000_000 && !Nodes(specimen, specimen.Grid.Box, drive).Any();

    /// <summary>The outward area per volume of the free faces that a pressure acts on at a node.</summary>
    public Vector3D Facing(Specimen specimen, Node node)
    {
        var grid = specimen.Grid;
        if (Edge is { } edge)
            return (edge.IsUpper() ? 1 : -1) * Exposure(specimen, node) * Vector3D.Along(edge.Axis());
        int Open(Offset step) => specimen.Holds(node + step) && !specimen.GapSeparates(node, step) ? 0 : 1;
        return Vector3D.Of(axis =>
            axis < grid.Dimensions ? (Open(Offset.Along(axis)) - Open(Offset.Along(axis, -1))) / grid.Spacing[axis] : 0
        );
    }

    /// <summary>The area of free surface per volume that a traction acts on at a node: 0 inside the material.</summary>
    public double Exposure(Specimen specimen, Node node)
    {
        var grid = specimen.Grid;
        if (Edge is { } edge)
            return 1 / (Layers * grid.Spacing[edge.Axis()]);
        int Open(Offset step) => (OnCracks ? specimen.Joins(node, step) : specimen.Holds(node + step)) ? 0 : 1;
        var faces = Vector3D.Of(axis =>
            axis < grid.Dimensions ? (Open(Offset.Along(axis)) + Open(Offset.Along(axis, -1))) / grid.Spacing[axis] : 0
        );
        if (faces == default)
            return 0;

        // A staircase is longer than the slope that it stands for, so its faces are projected on the normal that the cells around give.
        // A solid takes that normal at each face, or a small cavity's area would come out too great.
        Vector3D Outward(Offset from) =>
            grid.Reach(3)
                .Within()
                .Where(near => near.Square <= 10 && (OnCracks ? Open(near) == 1 : !specimen.Holds(node + from + near)))
                .Aggregate(default(Vector3D), (sum, near) => sum + near.Unit);
        static double Projected(Vector3D areas, Vector3D normal) => normal == default ? 0 : areas.Dot(normal.Abs()) / normal.Length();
        var own = Outward(default);
        double projected = grid.IsSolid
            ? grid.Reach(1)
                .Within()
                .Where(step => step.Square == 1 && Open(step) == 1)
                .Sum(step => Projected(step.Unit.Abs() / step.On(grid.Spacing).Length(), own + Outward(step)))
            : Projected(faces, own);
        return projected > 0 ? projected : faces.Length();
    }
}
