namespace Peridot.Numerics.Operator;

/// <summary>The Lamé constants of a solid, or those that act in the plane of a sheet, in pascals.</summary>
internal readonly record struct Moduli(double Lambda, double Mu)
{
    /// <summary>Young's modulus of a sheet with free faces; for a solid, E/(1 − ν²).</summary>
    public double Young => 4 * Mu * (Lambda + Mu) / (Lambda + 2 * Mu);

    /// <summary>Poisson's ratio of a sheet with free faces.</summary>
    public double Poisson => Lambda / (Lambda + 2 * Mu);

    /// <summary>The constants of the solid that has these moduli in plane strain.</summary>
    public (double Young, double Poisson) Solid() => (Mu * (3 * Lambda + 2 * Mu) / (Lambda + Mu), Lambda / (2 * (Lambda + Mu)));

    /// <summary>Those of a sheet with free faces, or of a solid.</summary>
    public static Moduli Of(double young, double poisson, bool solid) => solid ? PlaneStrain(young, poisson) : PlaneStress(young, poisson);

    public static Moduli PlaneStress(double young, double poisson) =>
        new(young * poisson / (1 - poisson * poisson), young / (2 + 2 * poisson));

    public static Moduli PlaneStrain(double young, double poisson) =>
        new(young * poisson / ((1 + poisson) * (1 - 2 * poisson)), young / (2 + 2 * poisson));
}
