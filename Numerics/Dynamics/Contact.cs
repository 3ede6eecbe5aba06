using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <param name="Friction">Coulomb's coefficient between faces of the specimen.</param>
internal sealed record ContactLaw(double Friction = 0);

/// <summary>A stiffness that holds a node along a direction, as a force density per length.</summary>
internal readonly record struct Support(int Index, Vector3D Normal, double Stiffness);

/// <summary>A displacement at which contact is sensed, and the one from which friction's slip is measured.</summary>
/// <param name="Frozen">Whether what touches and what slips stays as it was last found, which makes the forces smooth.</param>
/// <param name="Viscosity">The part of a step's approach that adds to the overlap. It damps what explicit steps would add in a
/// collision.</param>
/// <param name="Firmness">The <see cref="Contact.Firmness"/>.</param>
internal readonly record struct Sensing(NodeField At, NodeField Before, bool Frozen = false, double Viscosity = 0, double Firmness = 0);

/// <summary>
/// All that keeps a tile's nodes from passing through others: the <see cref="Closure"/> of cracks, the <see cref="Collisions"/> of faces
/// that have moved far, and <see cref="Tools"/>.
/// </summary>
internal sealed class Contact
{
    private readonly Tile tile;
    private readonly Closure? closure;
    private readonly Collisions? collisions;

    /// <summary>The slots of the tile's own nodes that lack a bond along an axis.</summary>
    private readonly HashSet<int> exposed = [];
    private bool started;

    private Contact(Tile tile)
    {
        this.tile = tile;
        Tools = new Tools(tile, exposed);
        if (tile.Problem.Contact is { } law)
            (closure, collisions) = (new Closure(tile, law.Friction), new Collisions(tile, exposed, law.Friction));
    }

    public Tools Tools { get; }

    /// <summary>
    /// The part of its secant stiffness that a solver takes a slipping contact to have. It has none, but a body that slips everywhere would
    /// then have no place to go to, and contacts would slip to and fro. No balance depends on it.
    /// </summary>
    public double Firmness { get; set; }

    /// <summary>Whether friction acts anywhere, so that the stiffness is not symmetric.</summary>
    public bool Rubs => Tools.Rub || (closure?.Rubs ?? false) || (collisions?.Rubs ?? false);

    public static Contact? Of(Tile tile) =>
        tile.Problem.Contact is not null || tile.Problem.Conditions.Any(condition => condition.Tool is not null) ? new Contact(tile) : null;

    /// <summary>Finds the forces between nodes, for <see cref="Add"/>.</summary>
    public async ValueTask SenseAsync(Sensing sensing, Workers workers, Peers peers)
    {
        if (!sensing.Frozen)
            NoteDamage();
        closure?.Sense(sensing, workers);
        if (collisions is not null)
            await collisions.SenseAsync(sensing, peers);
    }

    /// <summary>Adds gain · f/ρ to a field.</summary>
    public void Add(NodeField target, double gain, Zones zones = Zones.All)
    {
        closure?.Add(target, gain, zones);
        collisions?.Add(target, gain, zones);
    }

    /// <summary>Makes the friction that was last found the start of the next step's.</summary>
    public void Commit()
    {
        closure?.Commit();
        collisions?.Commit();
    }

    /// <summary>Has near pairs listed anew when they are next sensed.</summary>
    public void Relist() => collisions?.Relist();

    /// <summary>The energy of each contact of the tile's own nodes, as last sensed.</summary>
    public IEnumerable<double> Energies() =>
        (closure?.Energies() ?? [])
            .Concat(collisions?.Energies() ?? [])
            .Concat(Tools.Energies())
            .Select(density => density * tile.Problem.Grid.CellVolume(tile.Problem.Thickness));

    /// <summary>In a driven cell, the stress that each closed face adds at its node, with that node's kind of material.</summary>
    public IEnumerable<(Symmetric Stress, int Kind)> Stresses() => (closure?.Stresses() ?? []).Concat(collisions?.Stresses() ?? []);

    public IEnumerable<Support> Supports() => Tools.Supports(Firmness).Concat(collisions?.Supports() ?? []);

    /// <summary>The slots of the nodes on whose lost bonds a closed crack bears.</summary>
    public IEnumerable<int> Closed() => closure?.Closed() ?? [];

    public IEnumerable<Memo> Memos() => Tools.Memos().Concat(closure?.Memos() ?? []).Concat(collisions?.Memos() ?? []);

    public void Recall(Memo memo)
    {
        Tools.Recall(memo);
        closure?.Recall(memo);
        collisions?.Recall(memo);
    }

    private void NoteDamage()
    {
        foreach (var part in tile.Parts)
        {
            var (chunks, touched) = (part.Bonds.Chunks, part.Bonds.Touched);
            for (int chunk = 0; !started && chunk < chunks.Length; chunk++)
                touched[chunk] = chunks[chunk] is { } values && values != part.Bonds.Void && values != part.Bonds.Intact;
            for (int chunk = 0; touched.AsSpan(chunk).IndexOf(true) is >= 0 and var further;)
            {
                touched[chunk += further] = false;
                closure?.Note(part, chunk);
                Expose(part, chunk * part.Bonds.Lanes);
            }
        }

        started = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expose(Part part, int first)
    {
        var node = part.Layout.Node(first);
        for (int index = first; index < first + part.Bonds.Lanes; index++, node += Offset.Along(0))
        {
            if (!part.Members[index] || !part.Layout.Owned.Contains(node))
                continue;
            bool open = false;
            foreach (int bond in part.AxialBonds)
                open |= part.Bonds.Get(index, bond) == 0 || part.Bonds.Get(index, bond ^ 1) == 0;
            _ = open ? exposed.Add(tile.Layout.Index(node)) : exposed.Remove(tile.Layout.Index(node));
        }
    }
}
