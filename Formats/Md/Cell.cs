namespace Peridot.Formats.Md;

internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public static Vector3D Of(Func<int, double> component) => new(component(0), component(1), component(2));

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public double Length() => Math.Sqrt(Dot(this));

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);
}

/// <summary>The axes x, y and z, or the edges a, b and c.</summary>
[Flags]
internal enum Axes
{
    None = 0,
    X = 1,
    Y = 2,
    Z = 4,
    All = 7,
}

/// <summary>A simulation box by its true edges, in the file's units.</summary>
/// <param name="Periodic">Null when the file does not say.</param>
internal sealed record Cell(Vector3D Origin, Vector3D A, Vector3D B, Vector3D C, Axes? Periodic)
{
    public bool IsOrthogonal => (A.Y, A.Z, B.X, B.Z, C.X, C.Y) == (0, 0, 0, 0, 0, 0);

    public static Cell Restricted(Vector3D low, Vector3D high, double xy, double xz, double yz, Axes? periodic) =>
        new(low, new(high.X - low.X, 0, 0), new(xy, high.Y - low.Y, 0), new(xz, yz, high.Z - low.Z), periodic);

    public static bool Has(Axes axes, int axis) => ((int)axes >> axis & 1) != 0;

    /// <summary>"none", or some of the letters allowed; null for anything else.</summary>
    public static Axes? ParseAxes(string text, string letters) =>
        text.ToLowerInvariant() is var lower && lower == "none" ? Axes.None
        : lower.All(letters.Contains) ? (Axes)lower.Distinct().Sum(letter => 1 << (letter - 'x'))
        : null;

    public Vector3D Edge(int axis) =>
        axis == 0 ? A
        : axis == 1 ? B
        : C;

    /// <summary>So many of each edge.</summary>
    public Vector3D Span(Vector3D cells) => cells.X * A + cells.Y * B + cells.Z * C;

    /// <summary>
    /// A function from a position to its fractions of the edges. An edge of no length, as in a flat box, counts as a unit normal.
    /// </summary>
    public Func<Vector3D, Vector3D> Fractions()
    {
        Vector3D Solid(int axis) => Edge(axis).Length() > 0 ? Edge(axis) : Vector3D.Of(k => k == axis ? 1 : 0);
        var (a, b, c) = (Solid(0), Solid(1), Solid(2));
        double inverse = 1 / a.Dot(b.Cross(c));
        var (first, second, third, origin) = (inverse * b.Cross(c), inverse * c.Cross(a), inverse * a.Cross(b), Origin);
        return position => new Vector3D(first.Dot(position - origin), second.Dot(position - origin), third.Dot(position - origin));
    }

    /// <summary>
    /// The same lattice with the edges nearest to an earlier cell's. Under shear LAMMPS flips b to b − a once the tilt passes half a
    /// box.
    /// </summary>
    public Cell Continuing(Cell earlier, Axes periodic)
    {
        var fractions = Fractions();
        Vector3D Unflipped(int axis)
        {
            var drift = fractions(Origin + earlier.Edge(axis) - Edge(axis));
            return Edge(axis) + Span(Vector3D.Of(other => other < axis && Has(periodic, other) ? Math.Round(drift[other]) : 0));
        }

        return this with
        {
            B = Unflipped(1),
            C = Unflipped(2),
        };
    }
}
