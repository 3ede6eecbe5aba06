using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>Which atoms of its disc a node listens to.</summary>
internal enum Weighting
{
    /// <summary>Those that unbroken bonds join to the node along a path that leads outward.</summary>
    Connectivity,

    /// <summary>The heaviest cluster that unbroken bonds join within the disc, by any path.</summary>
    Cluster,

    /// <summary>All, each scaled by its <see cref="SmoothnessIndicator"/>.</summary>
    Smoothness,

    /// <summary>All, by distance alone.</summary>
    Cone,
}

/// <param name="Radius">R, the foot of the cone.</param>
/// <param name="BondBreak">The stretch at which a bond between atoms counts as broken.</param>
internal sealed record CoarseGrainSettings(
    double Spacing,
    double Radius,
    double Thickness,
    Weighting Weighting = Weighting.Connectivity,
    double BondBreak = 0.5
);

/// <summary>
/// Turns the frames of one MD run, taken in order, into fields on a grid. Each atom is shared among the nodes around it
/// with weights that sum to 1, so mass, momentum and total force carry over exactly.
/// </summary>
internal sealed class CoarseGrainer
{
    private const int Slab = 1 << 20;

    private readonly Sheet sheet;
    private readonly CoarseGrainSettings settings;
    private readonly AtomicBonds bonds;
    private readonly Connectivity? connectivity;
    private readonly Disc[] discs;
    private readonly double[] totals;

    public CoarseGrainer(Sheet sheet, CoarseGrainSettings settings)
    {
        this.sheet = sheet;
        this.settings = settings;
        var bins = new AtomBins(sheet, settings.Radius / 3);
        bonds = new AtomicBonds(sheet, bins);
        Grid = GridFor(sheet, bonds.Length, settings.Spacing);
        if (settings.Weighting is Weighting.Connectivity or Weighting.Cluster)
            connectivity = new Connectivity(sheet, bonds, settings.Radius, settings.Weighting == Weighting.Connectivity);
        totals = new double[sheet.Count];
        discs = new Disc[Grid.Count];
        (Memory<int> Atoms, Memory<float> Cone) slab = default;
        List<(int Atom, double Square)> near = [];
        for (int node = 0; node < discs.Length; node++)
        {
            bins.Within(Grid.Position(node), settings.Radius, near);

            // Discs are cut from large slabs, which the collector does not copy about as it would a million small arrays.
            if (slab.Atoms.Length < near.Count)
            {
                int size = (int)Math.Clamp((long)(discs.Length - node) * near.Count, near.Count, Math.Max(near.Count, Slab));
                slab = (new int[size], new float[size]);
            }

            discs[node] = new Disc(slab.Atoms[..near.Count], slab.Cone[..near.Count], slab.Cone[..near.Count]);
            Span<int> atoms = slab.Atoms.Span;
            Span<float> cone = slab.Cone.Span;
            for (int slot = 0; slot < near.Count; slot++)
            {
                atoms[slot] = near[slot].Atom;
                cone[slot] = (float)(1 - Math.Sqrt(near[slot].Square) / settings.Radius);
            }

            slab = (slab.Atoms[near.Count..], slab.Cone[near.Count..]);
            Reconnect(node);
        }
    }

    public Grid Grid { get; }

    /// <summary>The grid over a sheet. Each free edge lies half a bond beyond its outermost atoms.</summary>
    public static Grid GridFor(Sheet sheet, double bondLength, double spacing)
    {
        var (corner, size) = sheet.Extent(bondLength / 2);
        return size.X * size.Y / (spacing * spacing) * Math.Max(1, size.Z / spacing) <= 1000.0 * sheet.Count
            ? Grid.Filling(corner, size, spacing, sheet.Periodic)
            : throw new NumericsException(
                "The grid would have over a thousand nodes per atom. Check the units of the spacing and of the MD file."
            );
    }

    /// <summary>How the atoms lie, if it is asked before any frame; null unless they are one crystal.</summary>
    public Crystal? Crystal() => bonds.Crystal();

    public CoarseFrame Next(AtomFrame frame)
    {
        var broken = bonds.Break(frame.Displacements, settings.BondBreak);
        if (connectivity is not null)
        {
            foreach (int node in broken.SelectMany(bond => NodesNear(sheet.Positions[bond.First])).Distinct())
                Reconnect(node);
        }
        else if (settings.Weighting == Weighting.Smoothness)
        {
            for (int node = 0; node < discs.Length; node++)
                Smooth(node, frame.Displacements);
        }

        return Average(frame) with
        {
            BrokenBonds =
            [
                .. broken.Select(bond =>
                    sheet.Positions[bond.First] + 0.5 * sheet.Shortest(sheet.Positions[bond.Second] - sheet.Positions[bond.First])
                ),
            ],
        };
    }

    private IEnumerable<int> NodesNear(Vector3D point)
    {
        var centre = Grid.Centre;
        int layers = (int)(settings.Radius / Enumerable.Range(0, Grid.Dimensions).Min(axis => Grid.Spacing[axis]) + 0.5);
        return NodeBox
            .Of(Grid.Nearest(centre + sheet.Shortest(point - centre)))
            .Grow(Grid.Reach(layers))
            .Nodes()
            .Select(Grid.Index)
            .Where(node => node >= 0);
    }

    private void Reconnect(int node)
    {
        if (connectivity is null)
            return;
        var (atoms, cone, _) = discs[node];
        Span<float> weights = atoms.Length <= 2048 ? stackalloc float[atoms.Length] : new float[atoms.Length];
        connectivity.Select(atoms.Span, cone.Span, weights);
        discs[node] = new Disc(atoms, cone, weights.SequenceEqual(cone.Span) ? cone : weights.ToArray());
    }

    private void Smooth(int node, Vector3D[] displacements)
    {
        int[] atoms = discs[node].Atoms.ToArray();
        Vector3D[] offsets = [.. atoms.Select(atom => sheet.Shortest(sheet.Positions[atom] - Grid.Position(node)))];
        Vector3D[] moves = [.. atoms.Select(atom => displacements[atom])];
        discs[node] = discs[node] with
        {
            Weights = discs[node]
                .Cone.ToArray()
                .Select((weight, slot) => (float)(weight * SmoothnessIndicator.Of(offsets, moves, slot)))
                .ToArray(),
        };
    }

    private CoarseFrame Average(AtomFrame frame)
    {
        Array.Clear(totals);
        foreach (var disc in discs)
        {
            ReadOnlySpan<int> atoms = disc.Atoms.Span;
            ReadOnlySpan<float> weights = disc.Weights.Span;
            for (int slot = 0; slot < atoms.Length; slot++)
                totals[atoms[slot]] += weights[slot];
        }

        for (int atom = 0; atom < totals.Length; atom++)
            totals[atom] = totals[atom] > 0 && !double.IsNaN(frame.Displacements[atom].X) ? 1 / totals[atom] : 0;
        var coarse = new CoarseFrame(new double[Grid.Count], new Vector3D[Grid.Count], new Vector3D[Grid.Count]);
        double volume = Grid.CellVolume(settings.Thickness);
        for (int node = 0; node < discs.Length; node++)
        {
            ReadOnlySpan<int> atoms = discs[node].Atoms.Span;
            ReadOnlySpan<float> weights = discs[node].Weights.Span;
            Vector3D moment = default,
                force = default;
            double mass = 0;
            for (int slot = 0; slot < atoms.Length; slot++)
            {
                int atom = atoms[slot];
                double share = weights[slot] * totals[atom];
                if (share == 0)
                    continue;
                mass += share * sheet.Masses[atom];
                moment += share * sheet.Masses[atom] * frame.Displacements[atom];
                if (frame.Forces is not null)
                    force += share * frame.Forces[atom];
            }

            coarse.Density[node] = mass / volume;
            coarse.Displacement[node] = mass > 0 ? moment / mass : default;
            coarse.BodyForce[node] = force / volume;
        }

        return coarse;
    }

    /// <summary>The atoms within R of a node. Single precision halves the memory, and weights are normalised afterwards.</summary>
    private readonly record struct Disc(ReadOnlyMemory<int> Atoms, ReadOnlyMemory<float> Cone, ReadOnlyMemory<float> Weights);
}
