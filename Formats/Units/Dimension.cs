namespace Peridot.Formats.Units;

/// <summary>A kind of physical quantity, by its powers of length, mass and time.</summary>
/// <param name="Example">A value with a unit, for messages.</param>
internal sealed record Dimension(string Name, double OfLength, double OfMass, double OfTime, string Example)
{
    public static Dimension Number { get; } = new("plain number", 0, 0, 0, "0.25");

    public static Dimension Length { get; } = new("length", 1, 0, 0, "\"5 angstrom\"");

    public static Dimension Mass { get; } = new("mass", 0, 1, 0, "\"12 amu\"");

    public static Dimension Time { get; } = new("time", 0, 0, 1, "\"40 us\"");

    public static Dimension Rate { get; } = new("rate", 0, 0, -1, "\"2 /ps\"");

    public static Dimension Velocity { get; } = new("velocity", 1, 0, -1, "\"16 m/s\"");

    public static Dimension Force { get; } = new("force", 1, 1, -2, "\"0.2 eV/angstrom\"");

    public static Dimension Energy { get; } = new("energy", 2, 1, -2, "\"1 eV\"");

    public static Dimension Pressure { get; } = new("stress", -1, 1, -2, "\"72 GPa\"");

    public static Dimension Density { get; } = new("density", -3, 1, 0, "\"2440 kg/m^3\"");

    public static Dimension ForceDensity { get; } = new("force per volume", -2, 1, -2, "\"24 kN/m^3\"");

    public static Dimension SurfaceEnergy { get; } = new("energy per area", 0, 1, -2, "\"3.8 J/m^2\"");

    public static Dimension Toughness { get; } = new("toughness", -0.5, 1, -2, "\"0.7 MPa m^0.5\"");
}
