using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>How a crystal lies in the plane.</summary>
/// <param name="Fold">Its bonds repeat so many times in a turn: 6 or 4.</param>
/// <param name="Angle">From x to one of its bonds, in radians.</param>
internal readonly record struct Crystal(int Fold, double Angle)
{
    /// <summary>
    /// 0 for a direction along the bonds between atoms, rising to 1 midway between them. It stays low for long, since a crack that is
    /// nearly on a cleavage plane soon finds it.
    /// </summary>
    public double Skew(Vector2D direction) => Math.Pow(Math.Sin(Fold * (Heading(direction) - Angle) / 2), 4);

    /// <summary>From −1 to 1: positive for a bond that lies to that side of a pull on which the skew is greater.</summary>
    public double Sway(Vector2D pull, Vector2D bond) =>
        Math.Sin(Fold * (Heading(pull) - Angle)) * Math.Sin(2 * (Heading(bond) - Heading(pull)));

    /// <summary>0 if the grid's rows lie along its bonds or midway between them, rising to 1 between those.</summary>
    public double Misalignment() => Math.Round(Math.Abs(Math.Sin(Fold * Angle)), 9);

    private static double Heading(Vector2D direction) => Math.Atan2(direction.Y, direction.X);
}

/// <summary>A constant's dependence on direction, with a crystal's symmetry.</summary>
/// <param name="Contrast">By what part it is greater midway between the crystal's bonds than along them.</param>
internal readonly record struct Anisotropy(Crystal Crystal, double Contrast)
{
    /// <summary>The range of the contrast.</summary>
    public const double Least = -0.6,
        Greatest = 1.5;

    public double Factor(Vector2D direction) => 1 + Contrast * Crystal.Skew(direction);
}
