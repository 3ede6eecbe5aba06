using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Coulomb's friction at one contact: a spring along the faces, which slips at a limit.</summary>
internal struct Grip
{
    /// <summary>What the spring would have held when it was last found to stick or slip.</summary>
    private Vector3D found;

    /// <summary>The part of that which it did hold.</summary>
    private double share;

    /// <summary>Its force at the start of the step.</summary>
    public Vector3D Kept { get; set; }

    /// <summary>Its force as last found.</summary>
    public Vector3D Force { get; private set; }

    private readonly bool Sticks => share == 1;

    /// <summary>The part of the spring's stiffness that it has along its slip, for a <see cref="Contact.Firmness"/>.</summary>
    public readonly double Stiffness(double firmness) => Sticks ? 1 : Math.Max(0, firmness * share);

    /// <param name="normal">A unit vector.</param>
    /// <param name="pull">What the step's move would add if the spring held.</param>
    /// <param name="sensing">If that is frozen, the force is linear about the one that was found.</param>
    public Vector3D Rub(Vector3D normal, Vector3D pull, double limit, in Sensing sensing = default)
    {
        var held = Kept + pull - (Kept + pull).Dot(normal) * normal;
        if (!sensing.Frozen)
            (found, share) = (held, held.Length() <= Math.Max(0, limit) ? 1 : limit / (held.Length() + 1e-200));
        if (Sticks || !sensing.Frozen)
            return Force = share * held;
        Vector3D way = found / (found.Length() + 1e-200),
            change = held - found;
        return Force = limit * way + share * (change - (1 - sensing.Firmness) * change.Dot(way) * way);
    }
}
