using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Peridot.Numerics.Solvers;

/// <summary>
/// A sum of up to 2³¹ doubles without any rounding, so that its value does not depend on their order or on how they are grouped. It
/// is one fixed-point number wide enough for every double, in digits of 32 bits with room for the carries.
/// </summary>
internal sealed class ExactSum
{
    /// <summary>The least double is 2⁻¹⁰⁷⁴.</summary>
    private const int LeastExponent = -1074;

    private readonly long[] digits = new long[68];
    private double notFinite;

    public ExactSum() { }

    public ExactSum(IEnumerable<double> terms)
    {
        foreach (double term in terms)
            Add(term);
    }

    /// <summary>The sum, to within one unit in the last place.</summary>
    public double Value => Terms().Sum();

    /// <summary>The sum of several sums' <see cref="Terms"/>.</summary>
    public static double Of(IEnumerable<double[]> parts) => new ExactSum(parts.SelectMany(part => part)).Value;

    /// <summary>For each sum, how many <see cref="Terms"/> it has, and then those.</summary>
    public static double[] Pack(IEnumerable<ExactSum> sums) =>
        [.. sums.Select(sum => sum.Terms()).SelectMany(terms => terms.Prepend(terms.Length))];

    /// <summary>Adds up packs of so many sums each, which follow one another.</summary>
    public static ExactSum[] Unpack(double[] packs, int count)
    {
        ExactSum[] sums = [.. Enumerable.Range(0, count).Select(_ => new ExactSum())];
        for (int at = 0, k = 0; at < packs.Length; k++)
        {
            for (int left = (int)packs[at++]; left > 0; left--)
                sums[k % count].Add(packs[at++]);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        long bits = BitConverter.DoubleToInt64Bits(term),
            mantissa = bits & ((1L << 52) - 1);
        int exponent = (int)(bits >> 52) & 0x7FF;
        if (exponent == 0x7FF)
        {
            notFinite += term;
            return;
        }

        // A normal number has a leading 1 that is not stored, and the least of them share their scale with the subnormal ones.
        if (exponent > 0)
        {
            mantissa |= 1L << 52;
            exponent--;
        }

        int place = exponent >> 5,
            shift = exponent & 31;
        long sign = (bits >> 63) | 1,
            upper = mantissa >> (32 - shift);
        digits[place] += sign * (uint)(mantissa << shift);
        digits[place + 1] += sign * (uint)upper;
        digits[place + 2] += sign * (upper >> 32);
    }

    /// <summary>
    /// Adds many terms several times faster, and overwrites them. Rounded to multiples of a unit that the greatest sets, terms add up
    /// in plain doubles without error. Two such passes leave a remainder only of those that are far smaller than the greatest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Consume(Span<double> terms)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(terms);
        int headroom = 2 + BitOperations.Log2((uint)terms.Length);
        Vector<double> sizes = default;
        foreach (var vector in vectors)
            sizes += Vector.Abs(vector);
        double bound = Vector.Sum(sizes);
        for (int pass = 0; pass < 2 && bound is > 1e-250 and < 1e250; pass++)
        {
            var large = new Vector<double>(Math.ScaleB(1, Math.ILogB(bound) + 3));
            Vector<double> sum = default;
            foreach (ref var vector in vectors)
            {
                var rounded = large + vector - large;
                sum += rounded;
                vector -= rounded;
            }

            Add(Vector.Sum(sum));
            bound = Math.ScaleB(large[0], headroom - 53);
        }

        foreach (double term in terms)
        {
            if (term != 0)
                Add(term);
        }
    }

    /// <summary>A few doubles, least first, whose exact sum this is. Equal sums give equal terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Terms()
    {
        if (notFinite != 0)
            return [notFinite];
        List<double> terms = [];
        long carry = 0;
        for (int place = 0; place < digits.Length; place++)
        {
            long whole = digits[place] + carry;
            int digit = (int)whole;
            carry = (whole - digit) >> 32;
            if (digit != 0)
                terms.Add(Math.ScaleB(digit, 32 * place + LeastExponent));
        }

        return [.. terms];
    }
}
