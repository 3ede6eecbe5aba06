using System.Runtime.InteropServices;
using Peridot.Numerics.Geometry;
using SkiaSharp;

namespace Peridot.Formats.Meshes;

/// <summary>Reads labelled pictures.</summary>
internal static class PictureFile
{
    /// <param name="files">From the back of the grid to its front.</param>
    /// <exception cref="InputException">One is no picture, or they differ in size, or they have too many colours to be labels.</exception>
    public static Painting Read(IReadOnlyList<InputFile> files, Grid grid)
    {
        List<int> colours = [];
        SKSizeI? size = null;
        foreach (var file in files)
        {
            using var stream = file.Open();
            using var data = SKData.Create(stream);
            using var codec = data is null ? null : SKCodec.Create(data);
            if (codec is not { EncodedFormat: not SKEncodedImageFormat.Jpeg, Info: var info })
                throw new InputException($"{file.Name} is no PNG, BMP or GIF picture. Save the labels as a PNG; a JPEG blurs them.");
            if ((size ??= info.Size) != info.Size || (long)info.Width * info.Height * files.Count > Limits.Pixels)
                throw new InputException(
                    $"{file.Name} has {info.Width} × {info.Height} pixels. All pictures must be of one size, and have {Limits.Pixels} pixels at most."
                );
            using var bitmap = new SKBitmap(new SKImageInfo(info.Width, info.Height, SKColorType.Bgra8888, SKAlphaType.Unpremul));
            if (codec.GetPixels(bitmap.Info, bitmap.GetPixels()) != SKCodecResult.Success)
                throw new InputException($"{file.Name} is cut short or damaged. Save it again.");
            var pixels = MemoryMarshal.Cast<byte, int>(bitmap.GetPixelSpan());
            for (int row = info.Height - 1; row >= 0; row--)
            {
                foreach (int pixel in pixels.Slice(row * info.Width, info.Width))
                    colours.Add(pixel & 0xFFFFFF);
            }
        }

        int[] known = [.. colours.Distinct().Order()];
        if (known.Length > Limits.Grains)
            throw new InputException(
                $"{files[0].Name} has {known.Length} colours, and the limit is {Limits.Grains}. Save the labels without smoothing."
            );
        var (width, height) = (size!.Value.Width, size.Value.Height);
        var spacing = new Vector3D(grid.Size.X / width, grid.Size.Y / height, grid.Size.Z / files.Count);
        return new Painting(
            new Grid(width, height, spacing, grid.Corner, Layers: files.Count),
            known,
            [.. colours.Select(colour => (ushort)Array.BinarySearch(known, colour))]
        );
    }
}
