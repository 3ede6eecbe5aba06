using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>
/// The neighbours within the horizon. They are chosen in index space, i² + j² + k² ≤ (δ/h)², so that a spacing a little
/// off the nominal one loses no bond. They are listed shortest first, each followed by its opposite.
/// </summary>
internal sealed class Family
{
    public Family(double horizonRatio, int dimensions = 2)
    {
        Dimensions = dimensions;
        HorizonRatio = horizonRatio;
        Reach = (int)(horizonRatio + 1e-9);
        Bonds =
        [
            .. Offset
                .Every(Reach, dimensions)
                .Within()
                .Where(bond => bond.IsForward && bond.Square <= horizonRatio * horizonRatio + 1e-9)
                .OrderBy(bond => bond.Square)
                .SelectMany(bond => new[] { bond, bond.Opposite }),
        ];
        Shells = [.. Bonds.Select(bond => bond.Square).Distinct()];
        ShellOf = [.. Bonds.Select(bond => Array.IndexOf(Shells, bond.Square))];
    }

    /// <summary>δ/h.</summary>
    public double HorizonRatio { get; }

    /// <summary>2 for a sheet, and 3 for a solid.</summary>
    public int Dimensions { get; }

    /// <summary>That of a grid of unit cells.</summary>
    public Vector3D UnitSpacing => Offset.Every(1, Dimensions).Unit;

    /// <summary>How many columns or rows the longest bond spans.</summary>
    public int Reach { get; }

    public Offset[] Bonds { get; }

    /// <summary>The distinct values of i² + j² + k², rising. A radial kernel has one value on each.</summary>
    public int[] Shells { get; }

    public int[] ShellOf { get; }
}
