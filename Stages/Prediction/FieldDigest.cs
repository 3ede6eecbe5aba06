using System.Buffers.Binary;
using System.IO.Hashing;
using System.Security.Cryptography;
using System.Text;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Stages.Prediction;

/// <summary>
/// field_sha256. Each node's place and displacement are hashed alone, and the hashes added modulo 2¹²⁸. A sum does not depend on
/// how its terms are grouped, so any tiling gives the same, and no field has to be gathered or read again.
/// </summary>
internal static class FieldDigest
{
    public static UInt128 Part(Tile tile, Workers workers)
    {
        var owned = tile.Layout.Owned;
        var lines = new UInt128[owned.Lines];
        int parts = tile.Current.Dimensions;
        workers.For(owned.Lines, line =>
        {
            Span<byte> bytes = stackalloc byte[(sizeof(int) + sizeof(double)) * parts];
            var first = owned.Line(line);
            for (int axis = 1; axis < parts; axis++)
                BinaryPrimitives.WriteInt32LittleEndian(bytes[(sizeof(int) * axis)..], first[axis]);
            for (int k = 0, index = tile.Layout.Index(first); k < owned.Width; k++)
            {
                BinaryPrimitives.WriteInt32LittleEndian(bytes, owned.Left + k);

                // Adding zero turns −0 into 0.
                for (int axis = 0; axis < parts; axis++)
                    BinaryPrimitives.WriteDoubleLittleEndian(
                        bytes[(sizeof(int) * parts + sizeof(double) * axis)..],
                        tile.Current.Component(axis)[index + k] + 0.0
                    );
                lines[line] += XxHash128.HashToUInt128(bytes);
            }
        });
        return Sum(lines);
    }

    public static string Of(Grid grid, IEnumerable<UInt128> parts) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.ASCII.GetBytes(
                    FormattableString.Invariant($"{grid.Columns} {grid.Rows} {(grid.IsSolid ? $"{grid.Layers} " : "")}{Sum(parts):x32}")
                )
            )
        );

    private static UInt128 Sum(IEnumerable<UInt128> terms) => terms.Aggregate(UInt128.Zero, (sum, term) => sum + term);
}
