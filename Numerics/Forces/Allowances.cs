namespace Peridot.Numerics.Forces;

/// <summary>
/// What each bond's stretch is multiplied by before it weakens the bond, laid out as the γ of a <see cref="BondTable"/> is. A sheet's
/// hold the scatter too.
/// </summary>
internal sealed class Allowances(ChunkForm form, int chunks, BondScatter? scatter)
{
    /// <summary>So many chunks may have arrays of their own before those that are alike are made to share.</summary>
    private const int MostOwn = 4096;

    private readonly List<int> own = [];
    private readonly HashSet<double[]> known = new(SameValues<double>.Comparer);
    private double[]?[]? discounts = scatter is null || form.IsCompact ? null : new double[]?[chunks];

    /// <summary>The scatter that is not among them.</summary>
    public BondScatter? Scatter => form.IsCompact ? scatter : null;

    /// <summary>Lets a bond stretch further by a factor before it weakens, unless it may already.</summary>
    public void Allow(int index, int bond, double factor)
    {
        discounts ??= new double[]?[chunks];
        ref double[]? chunk = ref discounts[index / form.Lanes];
        if (chunk is null || ChunkForm.IsShared(chunk))
        {
            if (own.Count == MostOwn)
                Share();
            chunk = chunk is null ? Scattered(index / form.Lanes) : ChunkForm.Copy(chunk);
            own.Add(index / form.Lanes);
        }

        int slot = bond * form.Lanes + index % form.Lanes;
        form.Write(chunk, slot, Math.Min(form.Read(chunk, slot), 1 / (factor * (form.IsCompact ? 1 : scatter?.Of(index, bond) ?? 1))));
    }

    /// <summary>Makes the chunks that are alike share one array.</summary>
    public void Share()
    {
        foreach (int chunk in scatter is null || form.IsCompact ? own : [])
        {
            double[] values = ChunkForm.Shared(discounts![chunk]!);
            discounts[chunk] = known.Add(values) || !known.TryGetValue(values, out double[]? same) ? values : same;
        }

        own.Clear();
    }

    /// <summary>Those of a chunk that holds material; null if all are 1.</summary>
    /// <remarks>Two threads may work out a chunk's scatter at once, but both get the same.</remarks>
    public double[]? Of(int chunk) => scatter is null || form.IsCompact ? discounts?[chunk] : discounts![chunk] ??= Scattered(chunk);

    /// <summary>With the scatter.</summary>
    public double Of(int index, int bond) =>
        (Of(index / form.Lanes) is { } chunk ? form.Read(chunk, bond * form.Lanes + index % form.Lanes) : 1)
        / (Scatter?.Of(index, bond) ?? 1);

    private double[] Scattered(int chunk) =>
        form.Filled(form.Bonds, slot =>
            scatter is null || form.IsCompact ? 1 : 1 / scatter.Of(chunk * form.Lanes + slot % form.Lanes, slot / form.Lanes)
        );
}
