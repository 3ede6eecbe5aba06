using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>The step from a node to one of its neighbours, in columns and rows.</summary>
internal readonly record struct Offset(int Across, int Up)
{
    public int Square => Across * Across + Up * Up;

    public Offset Opposite => new(-Across, -Up);

    /// <summary>The bond vector ξ on a grid of this spacing.</summary>
    public Vector2D On(Vector2D spacing) => new(Across * spacing.X, Up * spacing.Y);

    /// <summary>The bond vector on a grid of unit squares.</summary>
    public Vector2D Unit => new(Across, Up);
}

/// <summary>
/// The neighbours within the horizon. They are chosen in index space, i² + j² ≤ (δ/h)², so that a spacing a little
/// off the nominal one loses no bond. They are listed shortest first, each followed by its opposite.
/// </summary>
internal sealed class Family
{
    public Family(double horizonRatio)
    {
        HorizonRatio = horizonRatio;
        Reach = (int)(horizonRatio + 1e-9);
        Bonds =
        [
            .. new NodeBox(-Reach, 0, Reach + 1, Reach + 1)
                .Nodes()
                .Select(node => new Offset(node.Column, node.Row))
                .Where(bond => (bond.Up > 0 || bond.Across > 0) && bond.Square <= horizonRatio * horizonRatio + 1e-9)
                .OrderBy(bond => bond.Square)
                .SelectMany(bond => new[] { bond, bond.Opposite }),
        ];
        Shells = [.. Bonds.Select(bond => bond.Square).Distinct()];
        ShellOf = [.. Bonds.Select(bond => Array.IndexOf(Shells, bond.Square))];
    }

    /// <summary>δ/h.</summary>
    public double HorizonRatio { get; }

    /// <summary>How many columns or rows the longest bond spans.</summary>
    public int Reach { get; }

    public Offset[] Bonds { get; }

    /// <summary>The distinct values of i² + j², rising. A radial kernel has one value on each.</summary>
    public int[] Shells { get; }

    public int[] ShellOf { get; }
}
