using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>
/// Finds the axes e of a cubic crystal from the directions n of its shortest bonds. The mean of n⊗n⊗n⊗n is isotropic but for a multiple
/// of Σ e⊗e⊗e⊗e, which maps any tensor on one that is diagonal in those axes.
/// </summary>
internal static class CubeFinder
{
    /// <summary>Its eigenvalues are far apart in any axes that matter.</summary>
    private static readonly Symmetric[] Probes =
    [
        new(1, 0.37, -0.23, 0.61, -0.45, -0.77),
        new(0.1, 0.9, 0.7, -0.3, 0.2, -0.8),
        new(-1, 0.2, 0.1, 0.15, 0.8, 0.9),
    ];

    /// <summary>Null unless the bonds are those of one cubic crystal.</summary>
    /// <param name="length">The typical one. The second neighbours of a body-centred crystal would cancel its first.</param>
    public static Crystal? Of(IEnumerable<Vector3D> bonds, double length)
    {
        Vector3D[] directions = [.. bonds.Where(bond => bond.Length() < 1.1 * length).Select(bond => bond.Normalised())];
        Symmetric Mapped(Symmetric probe) =>
            directions.Aggregate(-2 / 15.0 * probe, (sum, n) => sum + probe.Along(n) / directions.Length * Symmetric.Outer(n));
        static double Product(Symmetric a, Symmetric b) => Enumerable.Range(0, 3).Sum(row => a.Row(row).Dot(b.Row(row)));
        static double Size(Symmetric a) => Math.Sqrt(Product(a, a));

        // On tensors without trace, what is not isotropic has the eigenvalue 3c/5 twice, and −2c/5 three times.
        var once = Probes.Select(probe => (Probe: probe, Image: Mapped(probe))).ToArray();
        double multiple = Math.Cbrt(Basis().Sum(unit => Product(Mapped(unit), Mapped(Mapped(unit)))) / 0.24);
        if (!(Math.Abs(multiple) > 0.05))
            return null;
        var axes = once.Select(one => (1 / multiple * one.Image + 0.4 * one.Probe).Principal())
            .MaxBy(own => Math.Min(own[1].Value - own[0].Value, own[2].Value - own[1].Value))!
            .Select(axis => axis.Direction)
            .ToList();
        Symmetric Cubic(Symmetric probe) => multiple * axes.Aggregate(-0.4 * probe, (sum, e) => sum + probe.Along(e) * Symmetric.Outer(e));
        if (once.Any(one => Size(one.Image - Cubic(one.Probe)) > 0.15 * Size(one.Image)))
            return null;

        // Of the cube's 24 ways to lie so, the one nearest to the file's own axes.
        Vector3D Take(int axis)
        {
            var nearest = axes.MaxBy(e => Math.Round(Math.Abs(e[axis]), 3));
            axes.Remove(nearest);
            return Math.CopySign(1, nearest[axis]) * nearest;
        }

        Vector3D first = Take(0),
            second = Take(1),
            third = first.Cross(second);
        Vector3D Side(int axis) =>
            new Vector3D(first[axis], second[axis], third[axis]) is var own && Indices(own) is { } whole ? whole : own;
        return Crystal.Cubic(Rotation.Of(Side(0), Side(1)));
    }

    /// <summary>The small whole numbers that lie within half a degree of a direction; null if none do.</summary>
    public static Vector3D? Indices(Vector3D direction)
    {
        double greatest = Enumerable.Range(0, 3).Max(axis => Math.Abs(direction[axis]));
        return Enumerable
            .Range(1, 6)
            .Select(index => (Vector3D?)Vector3D.Of(axis => Math.Round(index * direction[axis] / greatest) + 0.0))
            .FirstOrDefault(whole => whole!.Value.Normalised().Cross(direction.Normalised()).Length() < 0.01);
    }

    /// <summary>An orthonormal one of the tensors without trace.</summary>
    private static IEnumerable<Symmetric> Basis() =>
        new Symmetric[]
        {
            new(1, 0, -1),
            new(0, 1, 0),
            new(0, 0, 0, 1),
            new(0, 0, 0, 0, 1),
            1 / Math.Sqrt(3) * new Symmetric(1, 0, 1, 0, 0, -2),
        }.Select(unit => Math.Sqrt(0.5) * unit);
}
