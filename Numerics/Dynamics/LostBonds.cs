using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Reads the bonds on which a <see cref="Closure"/> bears: those that are all but lost, between faces that no gap parts.</summary>
internal static class LostBonds
{
    /// <summary>Returns how many bonds any node of a part's chunk has lost.</summary>
    /// <param name="lost">Takes their numbers.</param>
    /// <param name="shares">Zeros, which take 1 − 2γ for each of them in every lane that has lost it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Read(Tile tile, Part part, int chunk, Span<short> lost, Span<float> shares)
    {
        var (table, offsets, holds) = (part.Bonds, part.Stencil.Offsets, tile.Holds);
        var (values, form, lanes) = (table.Chunks[chunk] ?? table.Intact, table.Form, table.Lanes);
        var start = part.Layout.Node(chunk * lanes);
        int count = 0,
            first = tile.Layout.Index(start);
        Span<int> steps = stackalloc int[offsets.Length];
        for (short bond = 0; bond < offsets.Length; bond++)
        {
            steps[bond] = tile.Layout.Step(offsets[bond]);
            if (form.AnySmaller(values, bond, 0.5))
                lost[count++] = bond;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            var (node, local) = (start + Offset.Along(0, lane), chunk * lanes + lane);
            if (!part.Members[local] || !part.Layout.Bonded.Contains(node))
                continue;
            bool any = false;
            for (int k = 0; k < count; k++)
            {
                double left = Math.Abs(form.Read(values, lost[k] * lanes + lane));
                if (left >= 0.5 || !holds[first + lane + steps[lost[k]]])
                    continue;
                shares[k * lanes + lane] = (float)Math.Max(0, (part.Seams?.Share(local, lost[k]) ?? 1) - 2 * left);
                any = true;
            }

            if (!any)
                continue;
            int near = 0;
            foreach (int step in steps)
                near += holds[first + lane + step] ? 1 : 0;

            // Faces that a hole or a notch parts have a gap to close first.
            bool whole = table.Damage(local).Total <= 0,
                parted = near > table.Get(local, table.FamilyRow) + (part.Seams?.Shortfall(local) ?? 0);
            for (int k = 0; (whole || parted) && k < count; k++)
            {
                if (whole || (shares[k * lanes + lane] > 0 && tile.Specimen.GapSeparates(node, offsets[lost[k]])))
                    shares[k * lanes + lane] = 0;
            }
        }

        return Compact(lost[..count], shares, lanes);
    }

    /// <summary>Drops the bonds that have no share in any lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Compact(Span<short> lost, Span<float> shares, int lanes)
    {
        int count = 0;
        for (int k = 0; k < lost.Length; k++)
        {
            if (!MemoryMarshal.Cast<float, int>(shares.Slice(k * lanes, lanes)).ContainsAnyExcept(0))
                continue;
            shares.Slice(k * lanes, lanes).CopyTo(shares[(count * lanes)..]);
            lost[count++] = lost[k];
        }

        return count;
    }
}
