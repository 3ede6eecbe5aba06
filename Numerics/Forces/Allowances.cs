using System.Runtime.CompilerServices;

namespace Peridot.Numerics.Forces;

/// <summary>
/// What each bond's stretch is multiplied by before it weakens the bond, laid out as the γ of a <see cref="BondTable"/> is. A sheet's
/// hold the scatter too, which is worked out for a chunk when it is asked for.
/// </summary>
internal sealed class Allowances(ChunkForm form, int chunks, BondScatter? scatter)
{
    /// <summary>So many chunks may have arrays of their own before those that are alike are made to share.</summary>
    private const int MostOwn = 4096;

    private readonly List<int> own = [];
    private readonly HashSet<double[]> known = new(SameValues<double>.Comparer);
    private readonly double[]?[]? scattered = scatter is null || form.IsCompact ? null : new double[]?[chunks];
    private readonly bool[] asked = new bool[scatter is null || form.IsCompact ? 0 : chunks];
    private double[]?[]? granted;

    /// <summary>The scatter that is not among them.</summary>
    public BondScatter? Scatter => form.IsCompact ? scatter : null;

    /// <summary>Lets a bond stretch further by a factor before it weakens, unless it may already. Only before any is asked for.</summary>
    public void Allow(int index, int bond, double factor)
    {
        granted ??= new double[]?[chunks];
        ref double[]? chunk = ref granted[index / form.Lanes];
        if (chunk is null || ChunkForm.IsShared(chunk))
        {
            if (own.Count == MostOwn)
                Share();
            chunk = chunk is null ? form.Filled(form.Bonds, _ => 1) : ChunkForm.Copy(chunk);
            own.Add(index / form.Lanes);
        }

        int slot = bond * form.Lanes + index % form.Lanes;
        form.Write(chunk, slot, Math.Min(form.Read(chunk, slot), 1 / factor));
    }

    /// <summary>Makes the chunks that are alike share one array.</summary>
    public void Share()
    {
        foreach (int chunk in own)
        {
            double[] values = ChunkForm.Shared(granted![chunk]!);
            granted[chunk] = known.Add(values) || !known.TryGetValue(values, out double[]? same) ? values : same;
        }

        own.Clear();
    }

    /// <summary>Frees the scatter that nothing has asked for since the last call. A crack's tip needs it, and its faces do not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forget()
    {
        for (int chunk = 0; chunk < asked.Length; chunk++)
        {
            if (!asked[chunk] && scattered![chunk] is not null)
                scattered[chunk] = null;
        }

        Array.Clear(asked);
    }

    /// <summary>Those of a chunk that holds material; null if all are 1.</summary>
    /// <remarks>Two threads may work out a chunk's scatter at once, but both get the same.</remarks>
    public double[]? Of(int chunk)
    {
        if (scattered is null)
            return granted?[chunk];
        asked[chunk] = true;
        return scattered[chunk] ??= Scattered(chunk);
    }

    /// <summary>With the scatter.</summary>
    public double Of(int index, int bond) =>
        (granted?[index / form.Lanes] is { } chunk ? form.Read(chunk, bond * form.Lanes + index % form.Lanes) : 1)
        / (scatter?.Of(index, bond) ?? 1);

    private double[] Scattered(int chunk) => form.Filled(form.Bonds, slot => Of(chunk * form.Lanes + slot % form.Lanes, slot / form.Lanes));
}
