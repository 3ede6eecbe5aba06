using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>Continuum fields on a grid at one time, node by node in SI units.</summary>
/// <param name="BodyForce">Force per volume.</param>
internal sealed record CoarseFrame(double[] Density, Vector3D[] Displacement, Vector3D[] BodyForce)
{
    /// <summary>The reference midpoints of the atomic bonds that broke since the frame before.</summary>
    public Vector3D[] BrokenBonds { get; init; } = [];
}

/// <summary>One coarse-grained MD run.</summary>
/// <param name="FrameInterval">The time between frames; 0 when each frame is a state of static equilibrium.</param>
internal sealed record CoarseSample(Grid Grid, IReadOnlyList<CoarseFrame> Frames, double FrameInterval = 0)
{
    /// <summary>How the material lies in a solid; null if that is not known, and its axes are taken to be the grid's.</summary>
    public Rotation? Axes { get; init; }

    /// <summary>The density of the bulk: the median over the nodes that hold any mass in the first frame.</summary>
    public double BulkDensity()
    {
        double[] densities = [.. Frames[0].Density.Where(density => density > 0).Order()];
        return densities.Length > 0 ? densities[densities.Length / 2] : throw new NumericsException("The sample holds no mass.");
    }

    /// <summary>Which nodes lie in the material. The cone spills some mass into holes, and a convex corner keeps over half.</summary>
    public bool[] Occupied()
    {
        double least = 0.35 * BulkDensity();
        return [.. Frames[0].Density.Select(density => density > least)];
    }

    /// <summary>The same without the mass that the cone has spilt into holes, which would make a small one a quarter too small.</summary>
    public CoarseSample Emptied(IReadOnlyList<Flaw> flaws)
    {
        bool InHole(int node) => flaws.Any(flaw => flaw.IsHole && flaw.Distance(Grid.Position(node)) < flaw.Length / 2);
        double[] density = [.. Frames[0].Density.Select((own, node) => InHole(node) ? 0 : own)];
        return this with { Frames = [Frames[0] with { Density = density }, .. Frames.Skip(1)] };
    }

    /// <summary>The nodes whose neighbours within some layers all lie in the material.</summary>
    public int[] Interior(int layers)
    {
        bool[] inner = Occupied();
        foreach (int axis in Enumerable.Range(0, Grid.Dimensions))
        {
            bool[] before = inner;
            inner = new bool[before.Length];
            for (int node = 0; node < inner.Length; node++)
            {
                inner[node] = true;
                for (int step = -layers; step <= layers && inner[node]; step++)
                {
                    int other = Grid.Index(Grid.Box.At(node) + Offset.Along(axis, step));
                    inner[node] = other >= 0 && before[other];
                }
            }
        }

        return [.. Enumerable.Range(0, inner.Length).Where(node => inner[node])];
    }

    /// <summary>
    /// The pairs (u, b − ρü) that the operator should map one onto the other: one per frame of a static sample, and one
    /// per frame with a frame on either side of a dynamic one.
    /// </summary>
    public IEnumerable<(Vector3D[] Displacement, Vector3D[] Load)> Balances()
    {
        int margin = FrameInterval > 0 ? 1 : 0;
        for (int frame = margin; frame < Frames.Count - margin; frame++)
            yield return (Frames[frame].Displacement, Load(frame));
    }

    /// <summary>How far it moves for its load: for a wave, 1 over its stiffness.</summary>
    public double Compliance()
    {
        static double Spread(Vector3D[] field) =>
            field.Aggregate((sum, value) => sum + value) / field.Length is var mean
                ? field.Sum(value => (value - mean).Dot(value - mean))
                : 0;
        return Math.Sqrt(
            Balances().Sum(balance => Spread(balance.Displacement)) / Balances().Sum(balance => balance.Load.Sum(load => load.Dot(load)))
        );
    }

    /// <summary>b − ρü in one frame, with ü by central differences.</summary>
    public Vector3D[] Load(int frame)
    {
        var now = Frames[frame];
        if (FrameInterval == 0)
            return now.BodyForce;
        Vector3D[] before = Frames[frame - 1].Displacement,
            after = Frames[frame + 1].Displacement;
        return
        [
            .. now.BodyForce.Select(
                (force, node) =>
                    force - now.Density[node] / (FrameInterval * FrameInterval) * (after[node] - 2 * now.Displacement[node] + before[node])
            ),
        ];
    }
}
