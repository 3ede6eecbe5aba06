using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>
/// γ for the bonds of a tile. Nodes are grouped along rows into chunks one vector wide, and a chunk has no storage at
/// all until something in it differs from intact bulk. Both ends of a bond keep their own copy of γ and, seeing the same
/// stretch, keep it equal, so no tile ever has to tell another about damage.
/// </summary>
/// <remarks>
/// A chunk holds one row of lanes per bond, then the three rows named below. γ = −1 marks a bond that may not break: it
/// is used by size, and lowering γ to a value between 0 and 1 leaves it alone.
/// </remarks>
internal sealed class BondTable
{
    private readonly TileLayout layout;
    private readonly double[] intact;
    private readonly Func<int, int, double>? scatter;
    private double[]?[]? discounts;

    /// <param name="scatter">For a slot and a bond, the factor by which that bond may stretch further than most.</param>
    public BondTable(TileLayout layout, int bonds, int lanes, Func<int, int, double>? scatter = null)
    {
        this.scatter = scatter;
        discounts = scatter is null ? null : new double[]?[layout.Length / lanes];
        this.layout = layout;
        Bonds = bonds;
        Lanes = lanes;
        Chunks = new double[]?[layout.Length / lanes];
        intact = new double[(bonds + 3) * lanes];
        intact.AsSpan().Fill(1);
        intact.AsSpan(FamilyRow * lanes).Fill(bonds);
        Void = new double[intact.Length];
    }

    public int Bonds { get; }

    public int Lanes { get; }

    /// <summary>The row of factors that make up for the bonds a node lacked from the start.</summary>
    public int SurfaceRow => Bonds;

    /// <summary>The row that counts the neighbours within the material, whether or not a crack cuts them off.</summary>
    public int FamilyRow => Bonds + 1;

    /// <summary>The row that counts the bonds at the start.</summary>
    public int InitialRow => Bonds + 2;

    /// <summary>The chunk of slot i is number i / <see cref="Lanes"/>. Null stands for intact bulk.</summary>
    public double[]?[] Chunks { get; }

    /// <summary>For a law that looks around, 1 in the slots whose bonds tell of the strain round them, and 0 in voids and grips.</summary>
    public NodeArray? Present { get; init; }

    /// <summary>The one chunk shared by all that hold no material.</summary>
    public double[] Void { get; }

    /// <summary>Gives a chunk storage if it has none. Safe from several threads.</summary>
    public double[] Materialise(int chunk) =>
        Chunks[chunk] ?? Interlocked.CompareExchange(ref Chunks[chunk], [.. intact], null) ?? Chunks[chunk]!;

    /// <summary>One of a node's values: the stored γ of a bond, or a named row.</summary>
    public double Get(int index, int row) => (Chunks[index / Lanes] ?? intact)[row * Lanes + index % Lanes];

    public double Strength(int index, int bond) => Math.Abs(Get(index, bond));

    public void Set(int index, int row, double value)
    {
        if (value != Get(index, row))
            Materialise(index / Lanes)[row * Lanes + index % Lanes] = value;
    }

    /// <summary>Lowers γ to a value, unless it is lower already or the bond may not break.</summary>
    public void Weaken(int index, int bond, double strength) => Set(index, bond, Math.Min(Get(index, bond), strength));

    /// <summary>Lets a bond stretch further by a factor before it weakens, unless it may already.</summary>
    public void Allow(int index, int bond, double factor)
    {
        discounts ??= new double[]?[Chunks.Length];
        ref double discount = ref (discounts[index / Lanes] ??= Scattered(index / Lanes))[bond * Lanes + index % Lanes];
        discount = Math.Min(discount, 1 / (factor * (scatter?.Invoke(index, bond) ?? 1)));
    }

    /// <summary>What each bond's stretch is multiplied by before it weakens the bond, laid out as γ is; null if all are 1.</summary>
    /// <remarks>Two threads may work out a chunk's scatter at once, but both get the same.</remarks>
    public double[]? Discounts(int chunk) =>
        scatter is null || Chunks[chunk] == Void ? discounts?[chunk] : discounts![chunk] ??= Scattered(chunk);

    public double Discount(int index, int bond) => Discounts(index / Lanes)?[bond * Lanes + index % Lanes] ?? 1;

    /// <summary>A copy of all the damage, for <see cref="Restore"/>.</summary>
    public double[]?[] Save() => [.. Chunks.Select(chunk => chunk is null || chunk == Void ? chunk : [.. chunk])];

    public void Restore(double[]?[] saved) => saved.CopyTo(Chunks, 0);

    /// <summary>The bonds that a node has lost since the start, counting weakened ones in part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Lost(int index)
    {
        if (Chunks[index / Lanes] is not { } chunk)
            return 0;
        double lost = chunk[InitialRow * Lanes + index % Lanes];
        for (int slot = index % Lanes; slot < Bonds * Lanes; slot += Lanes)
            lost -= Math.Abs(chunk[slot]);
        return lost;
    }

    /// <summary>φ, the part of its family that a node has lost, with and without the initial cracks.</summary>
    public (double Total, double Grown) Damage(int index)
    {
        if (Chunks[index / Lanes] is null)
            return default;
        double family = Math.Max(1, Get(index, FamilyRow)),
            grown = Lost(index) / family;
        return (grown + (Get(index, FamilyRow) - Get(index, InitialRow)) / family, grown);
    }

    /// <summary>Whether any bond of a node is weaker than at the start, by however little.</summary>
    public bool HasWeakened(int index)
    {
        int whole = 0;
        for (int bond = 0; bond < Bonds; bond++)
            whole += Strength(index, bond) == 1 ? 1 : 0;
        return whole < Get(index, InitialRow);
    }

    /// <summary>The slots that have storage within a box that starts at the tile's left edge, row by row.</summary>
    public IEnumerable<int> StoredNodes(NodeBox box)
    {
        for (int row = box.Bottom; row < box.Top; row++)
        {
            for (int first = layout.Index(box.Left, row), end = first + box.Width; first < end; first += Lanes)
            {
                if (Chunks[first / Lanes] is not { } chunk || chunk == Void)
                    continue;
                for (int index = first; index < Math.Min(end, first + Lanes); index++)
                    yield return index;
            }
        }
    }

    private double[] Scattered(int chunk)
    {
        double[] values = intact[..(Bonds * Lanes)];
        for (int slot = 0; scatter is not null && slot < values.Length; slot++)
            values[slot] = 1 / scatter(chunk * Lanes + slot % Lanes, slot / Lanes);
        return values;
    }
}
