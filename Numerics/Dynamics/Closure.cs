using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// Lets a closed crack carry compression. With a = w (1 − 2γ) for the bonds that a node has all but lost, its gap is G = Σ a s, and it has
/// the energy G²/(2 Σ a) while that is negative. Sliding stretches as many of those bonds as it shortens, so G does not feel it, however
/// the crack lies on the grid. A bond weakens only while it is stretched, which raises G, so damage never adds to this energy either.
/// </summary>
internal sealed unsafe class Closure(Tile tile, double friction)
{
    /// <summary>A mean stretch that is only rounding.</summary>
    private const double Noise = 1e-14;

    private const int Batch = 64;

    private readonly Dictionary<(int Phase, int Chunk), int> places = [];
    private readonly List<Chunk> chunks = [];
    private readonly Dictionary<Part, Row[]> rows = [];
    private readonly Dictionary<int, Vector3D> kept = [];
    private readonly List<Face> closed = [];
    private readonly List<(int Index, Vector3D Force)> pushes = [];
    private (Symmetric Strain, double[] Heats) laid;

    public bool Rubs => friction > 0 && closed.Count > 0;

    /// <summary>Reads which bonds a chunk of a part has lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(Part part, int chunk)
    {
        var (table, offsets) = (part.Bonds, part.Stencil.Offsets);
        var start = part.Layout.Node(chunk * table.Lanes);
        if (!rows.TryGetValue(part, out var own))
            Lay(part, rows[part] = own = new Row[table.Bonds]);
        var (values, form, holds) = (table.Chunks[chunk] ?? table.Intact, table.Form, tile.Holds);
        Span<float> shares = stackalloc float[table.Bonds * table.Lanes];
        for (int lane = 0; lane < table.Lanes; lane++)
        {
            var (node, local) = (start + Offset.Along(0, lane), chunk * table.Lanes + lane);
            if (!part.Members[local] || !part.Layout.Bonded.Contains(node) || table.Damage(local).Total <= 0)
                continue;
            int index = tile.Layout.Index(node),
                near = 0;
            for (int bond = 0; bond < offsets.Length; bond++)
            {
                if (!holds[index + own[bond].Step])
                    continue;
                near++;
                double left = Math.Abs(form.Read(values, bond * form.Lanes + lane));
                if (left < 0.5)
                    shares[bond * form.Lanes + lane] = (float)Math.Max(0, (part.Seams?.Share(local, bond) ?? 1) - 2 * left);
            }

            // Faces that a hole or a notch parts have a gap to close first.
            if (near <= table.Get(local, table.FamilyRow) + (part.Seams?.Shortfall(local) ?? 0))
                continue;
            for (int bond = 0; bond < offsets.Length; bond++)
                shares[bond * table.Lanes + lane] *=
                    shares[bond * table.Lanes + lane] > 0 && tile.Specimen.GapSeparates(node, offsets[bond]) ? 0 : 1;
        }

        Span<short> lost = stackalloc short[table.Bonds];
        int count = 0;
        for (short bond = 0; bond < table.Bonds; bond++)
        {
            if (!shares.Slice(bond * table.Lanes, table.Lanes).ContainsAnyExcept(0))
                continue;
            shares.Slice(bond * table.Lanes, table.Lanes).CopyTo(shares[(count * table.Lanes)..]);
            lost[count++] = bond;
        }

        if (!places.TryGetValue((part.Phase, chunk), out int place))
        {
            if (count == 0)
                return;
            places[(part.Phase, chunk)] = place = chunks.Count;
            chunks.Add(null!);
        }

        chunks[place] = new Chunk(part, own, tile.Layout.Index(start), [.. lost[..count]], [.. shares[..(count * table.Lanes)]]);
    }

    public void Sense(Sensing sensing, Workers workers)
    {
        if (laid != (tile.Cell.Strain, tile.Cell.Heats))
        {
            laid = (tile.Cell.Strain, tile.Cell.Heats);
            foreach (var (part, own) in rows)
                Lay(part, own);
        }

        if (!sensing.Frozen)
            Screen(sensing.At, workers);
        workers.For((closed.Count + Batch - 1) / Batch, batch =>
        {
            foreach (ref var face in CollectionsMarshal.AsSpan(closed)[(batch * Batch)..Math.Min(closed.Count, (batch + 1) * Batch)])
                Press(ref face, sensing);
        });
        pushes.Clear();
        foreach (ref readonly var face in CollectionsMarshal.AsSpan(closed))
            Push(face, sensing.At);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(NodeField target, double gain, Zones zones)
    {
        foreach (var (index, force) in CollectionsMarshal.AsSpan(pushes))
        {
            if (zones == Zones.All || zones == tile.Layout.ZoneOf(index))
                target[index] += gain / tile.Density(index) * force;
        }
    }

    public void Commit()
    {
        kept.Clear();
        foreach (var face in friction > 0 ? closed : [])
            kept[face.Index] = face.Grip.Force;
    }

    public IEnumerable<double> Energies() => Own().Select(face => face.Pressure * face.Pressure * face.Weight / 2);

    public IEnumerable<(Symmetric Stress, int Kind)> Stresses() =>
        Own().Select(face => (face.Pressure * face.Fabric, face.Chunk.Part.Kind));

    public IEnumerable<int> Closed() => Own().Select(face => face.Index);

    public IEnumerable<Memo> Memos() => kept.Select(grip => new Memo(MemoKind.FaceGrip, tile.Layout.Node(grip.Key), 0, grip.Value));

    public void Recall(Memo memo)
    {
        foreach (var image in memo.Kind == MemoKind.FaceGrip ? tile.Problem.Grid.Images(tile.Layout.Reach) : [])
        {
            if (tile.Layout.Bonded.Contains(memo.Node + image))
                kept[tile.Layout.Index(memo.Node + image)] = memo.Value;
        }
    }

    /// <summary>The lanes of a chunk whose gap is negative, as bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Screen<T>(Chunk chunk, NodeField at)
        where T : struct, ILanes<T>
    {
        double* x = at.X.Pointer + chunk.First,
            y = at.Y.Pointer + chunk.First,
            z = at.Z is null ? null : at.Z.Pointer + chunk.First;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownZ = z is null ? default : T.Load(z),
            gap = default;
        fixed (float* shares = chunk.Shares)
        {
            for (int k = 0; k < chunk.Lost.Length; k++)
            {
                ref readonly var row = ref chunk.Rows[chunk.Lost[k]];
                T across = T.Load(x + row.Step) - ownX + row.Bond.X,
                    up = T.Load(y + row.Step) - ownY + row.Bond.Y,
                    deep = z is null ? default : T.Load(z + row.Step) - ownZ + row.Bond.Z,
                    square = T.MulAdd(across, across, T.MulAdd(up, up, deep * deep));
                gap = T.MulAdd(T.Widen(shares + k * T.Count) * row.Stiffness, T.MulAdd(square, row.Scale, Noise - 0.5), gap);
            }
        }

        return T.AllAtMost(default, gap) ? 0 : Negative(gap);
    }

    private static int Negative<T>(T values)
        where T : struct, ILanes<T>
    {
        double* lanes = stackalloc double[T.Count];
        T.Store(values, lanes);
        int bits = 0;
        for (int lane = 0; lane < T.Count; lane++)
            bits |= lanes[lane] < 0 ? 1 << lane : 0;
        return bits;
    }

    /// <summary>Lists the closed faces, in an order that every tiling shares.</summary>
    private void Screen(NodeField at, Workers workers)
    {
        workers.For((chunks.Count + 4 * Batch - 1) / (4 * Batch), batch =>
        {
            for (int k = 4 * Batch * batch; k < Math.Min(chunks.Count, 4 * Batch * (batch + 1)); k++)
            {
                var chunk = chunks[k];
                chunk.Closed = chunk.Part.Bonds.Lanes switch
                {
                    8 => Screen<Lanes512>(chunk, at),
                    4 => Screen<Lanes256>(chunk, at),
                    _ => Screen<Lanes128>(chunk, at),
                };
            }
        });
        closed.Clear();
        foreach (var chunk in chunks)
        {
            for (int bits = chunk.Closed; bits != 0; bits &= bits - 1)
            {
                int index = chunk.First + int.TrailingZeroCount(bits);
                closed.Add(new Face { Chunk = chunk, Index = index, Grip = new Grip { Kept = kept.GetValueOrDefault(index) } });
            }
        }

        closed.Sort((a, b) => a.Index.CompareTo(b.Index));
    }

    /// <summary>
    /// Finds a face's mean stretch, and its friction. That acts on Σ a s t, where t is a bond's direction less the mean one: a measure of
    /// slip that is as blind to rotation as the gap is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Press(ref Face face, Sensing sensing)
    {
        var (chunk, index) = (face.Chunk, face.Index);
        Vector3D own = sensing.At[index],
            earlier = sensing.Before[index],
            directions = default,
            slip = default;
        double weight = 0,
            gap = 0,
            change = 0;
        Symmetric fabric = default;
        for (int k = 0, slot = index - chunk.First, lanes = chunk.Part.Bonds.Lanes; k < chunk.Lost.Length; k++, slot += lanes)
        {
            if (chunk.Shares[slot] == 0)
                continue;
            ref readonly var row = ref chunk.Rows[chunk.Lost[k]];
            Vector3D now = sensing.At[index + row.Step] - own + row.Bond,
                then = sensing.Before[index + row.Step] - earlier + row.Bond;
            double share = chunk.Shares[slot] * row.Stiffness,
                rise = share * row.Scale * (now - then).Dot(now + then);
            weight += share;
            gap += share * (row.Scale * now.Dot(now) - 0.5);
            change += rise;
            directions += share * row.Unit;
            slip += rise * row.Unit;
            fabric += 2 * share * row.Scale * Symmetric.Outer(now);
        }

        (face.Weight, face.Fabric, face.Direction) = (weight, fabric, directions / weight);
        face.Pressure = (gap + sensing.Viscosity * change) / weight;
        face.Pressure = sensing.Frozen ? face.Pressure : Math.Min(0, face.Pressure);
        double facing = face.Direction.Length();
        if (friction == 0 || facing is < 0.1 or > 0.99)
            return;

        // The bonds' directions spread by this much round the mean one, nearly all of it along the face.
        double spread = 1 - facing * facing,
            limit = -friction * face.Pressure * facing * (tile.Problem.Grid.Dimensions - 1) / spread;
        face.Grip.Rub(face.Direction / facing, (slip - change * face.Direction) / (weight * spread), limit, sensing.Frozen);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Push(in Face face, NodeField displacement)
    {
        var (chunk, index) = (face.Chunk, face.Index);
        Vector3D own = displacement[index],
            grip = face.Grip.Force,
            sum = default;
        var (node, owned) = (tile.Layout.Node(index), tile.Layout.Owned);
        for (int k = 0, slot = index - chunk.First, lanes = chunk.Part.Bonds.Lanes; k < chunk.Lost.Length; k++, slot += lanes)
        {
            if (chunk.Shares[slot] == 0)
                continue;
            ref readonly var row = ref chunk.Rows[chunk.Lost[k]];
            double pull = 2 * row.Scale * chunk.Shares[slot] * row.Stiffness * (face.Pressure + grip.Dot(row.Unit));
            var force = pull * (displacement[index + row.Step] - own + row.Bond);
            sum += force;
            if (owned.Contains(node + row.Offset))
                pushes.Add((index + row.Step, -1 * force));
        }

        if (owned.Contains(node))
            pushes.Add((index, sum));
    }

    private IEnumerable<Face> Own() => closed.Where(face => tile.Layout.Owned.Contains(tile.Layout.Node(face.Index)));

    private void Lay(Part part, Row[] own)
    {
        double swell = 1 + tile.Cell.Heats[part.Kind];
        foreach (var (k, bond) in part.Stencil.Bonds.Index())
        {
            var offset = part.Stencil.Offsets[k];
            own[k] = new Row(
                offset,
                tile.Layout.Step(offset),
                bond + tile.Cell.Strain * bond,
                bond.Normalised(),
                0.5 / (swell * swell * bond.Dot(bond)),
                part.Stencil.Stiffness[k]
            );
        }
    }

    /// <param name="Bond">With the cell's strain.</param>
    /// <param name="Scale">The stretch is this times the squared length, less ½.</param>
    private readonly record struct Row(Offset Offset, int Step, Vector3D Bond, Vector3D Unit, double Scale, double Stiffness);

    /// <param name="First">The tile's slot of its first lane.</param>
    /// <param name="Shares">For each of the lost bonds, a/w in every lane.</param>
    private sealed record Chunk(Part Part, Row[] Rows, int First, short[] Lost, float[] Shares)
    {
        public int Closed { get; set; }
    }

    private struct Face
    {
        public Chunk Chunk;
        public int Index;

        /// <summary>Σ a, and G over that.</summary>
        public double Weight,
            Pressure;

        /// <summary>The mean direction of its lost bonds, and the stress for a unit of pressure.</summary>
        public Vector3D Direction;
        public Symmetric Fabric;
        public Grip Grip;
    }
}
