using Peridot.Numerics.Geometry;
using static System.FormattableString;

namespace Peridot.Numerics.Dynamics;

/// <summary>The user's units of length and time: their sizes in SI, and their names.</summary>
internal sealed record MessageUnits(double Length, string LengthName, double Time, string TimeName)
{
    public static MessageUnits SI { get; } = new(1, "m", 1, "s");

    public string Place(Vector3D at, int dimensions) =>
        string.Join(
            ", ",
            Enumerable.Range(0, dimensions).Select(axis => Invariant($"{"xyz"[axis]} = {at[axis] / Length:g4} {LengthName}"))
        );

    public string Duration(double seconds) => Invariant($"{seconds / Time:g4} {TimeName}");
}
