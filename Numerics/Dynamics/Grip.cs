using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Coulomb's friction at one contact: a spring along the faces, which slips at a limit.</summary>
internal struct Grip
{
    public bool Sticks { get; private set; }

    /// <summary>Its force at the start of the step.</summary>
    public Vector3D Kept { get; set; }

    /// <summary>Its force as last found.</summary>
    public Vector3D Force { get; private set; }

    /// <param name="normal">A unit vector.</param>
    /// <param name="pull">What the step's move would add if the spring held.</param>
    public Vector3D Rub(Vector3D normal, Vector3D pull, double limit, bool frozen)
    {
        var held = Kept + pull - (Kept + pull).Dot(normal) * normal;
        Sticks = frozen ? Sticks : held.Length() <= Math.Max(0, limit);
        return Force = Sticks ? held : limit / (held.Length() + 1e-200) * held;
    }
}
