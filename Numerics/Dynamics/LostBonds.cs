using System.Numerics;
using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Reads the bonds on which a <see cref="Closure"/> bears: those that are all but lost, between faces that no gap parts.</summary>
internal sealed class LostBonds(Tile tile, Part part)
{
    private readonly int[] steps = [.. part.Stencil.Offsets.Select(tile.Layout.Step)];
    private readonly short[] lost = new short[part.Bonds.Bonds];
    private readonly float[] shares = new float[part.Bonds.Bonds * part.Bonds.Lanes];
    private int count;

    /// <summary>The bonds that any node of the last chunk has lost.</summary>
    public ReadOnlySpan<short> Numbers => lost.AsSpan(0, count);

    /// <summary>For each of those, 1 − 2γ in every lane that has lost it.</summary>
    public ReadOnlySpan<float> Shares => shares.AsSpan(0, count * part.Bonds.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int chunk)
    {
        var (table, holds) = (part.Bonds, tile.Holds);
        var (values, form, lanes) = (table.Chunks[chunk] ?? table.Intact, table.Form, table.Lanes);
        var start = part.Layout.Node(chunk * lanes);
        int first = tile.Layout.Index(start);
        var (damaged, parted) = Lanes(start, chunk * lanes, first);
        count = 0;
        for (short bond = 0; bond < steps.Length && damaged != 0; bond++)
        {
            uint bits = damaged & form.Smaller(values, bond, 0.5);
            if (bits == 0)
                continue;
            var row = shares.AsSpan(count * lanes, lanes);
            row.Clear();
            bool any = false;
            for (; bits != 0; bits &= bits - 1)
            {
                int lane = BitOperations.TrailingZeroCount(bits);
                if (!holds[first + lane + steps[bond]])
                    continue;

                // Faces that a hole or a notch parts have a gap to close first.
                double share = (part.Seams?.Share(chunk * lanes + lane, bond) ?? 1) - 2 * Math.Abs(form.Read(values, bond * lanes + lane));
                if (share <= 0 || ((parted >> lane & 1) > 0 && IsGap(start + Offset.Along(0, lane), bond)))
                    continue;
                row[lane] = (float)share;
                any = true;
            }

            if (any)
                lost[count++] = bond;
        }
    }

    private bool IsGap(Node node, int bond) => tile.Specimen.GapSeparates(node, part.Stencil.Offsets[bond]);

    /// <summary>As bits: the nodes that have damage, and those with a neighbour beyond a gap.</summary>
    /// <param name="local">The first node's slot in its part, as the next is in the tile.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (uint Damaged, uint Parted) Lanes(Node start, int local, int index)
    {
        var (table, holds) = (part.Bonds, tile.Holds);
        uint damaged = 0,
            parted = 0;
        for (int lane = 0; lane < table.Lanes; lane++, local++, index++)
        {
            if (!part.Members[local] || !part.Layout.Bonded.Contains(start + Offset.Along(0, lane)) || table.Damage(local).Total <= 0)
                continue;
            damaged |= 1u << lane;
            double family = table.Get(local, table.FamilyRow) + (part.Seams?.Shortfall(local) ?? 0);
            for (int bond = 0, near = 0; family < steps.Length && bond < steps.Length; bond++)
                parted |= holds[index + steps[bond]] && ++near > family ? 1u << lane : 0;
        }

        return (damaged, parted);
    }
}
