using Peridot.Numerics.Geometry;

namespace Peridot.Stages.Prediction;

/// <summary>
/// A load's force in the direction in which it first acts. Once a body has broken, it may ring back harder than it was pulled.
/// </summary>
internal static class Loading
{
    public static double[] Along(IReadOnlyList<Vector3D> forces)
    {
        double greatest = forces.Max(force => force.Length());
        var first = forces.FirstOrDefault(force => force.Length() >= greatest / 4);
        return [.. forces.Select(force => greatest > 0 ? force.Dot(first) / first.Length() : 0)];
    }
}
