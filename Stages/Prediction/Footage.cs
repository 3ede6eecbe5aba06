using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Views;

namespace Peridot.Stages.Prediction;

/// <summary>How a solid's cracks grew, on the grid of <see cref="CrackFace.Coarse"/>.</summary>
/// <param name="Faces">Each <see cref="CrackFace.Coarsened"/>.</param>
/// <param name="Since">The first of the films' frames that has each.</param>
internal sealed record CrackFilm(Grid Grid, int[] Faces, byte[] Since);

/// <summary>What a report shows of a prediction's frames.</summary>
/// <param name="Films">The damage and then the stress, for each of the grid's <see cref="Preview.Planes"/>.</param>
/// <param name="Crack">Null unless it is a solid with a crack.</param>
internal sealed record Footage(IReadOnlyList<Film> Films, CrackFilm? Crack)
{
    public static Footage None { get; } = new([], null);

    public static Footage Of(Problem problem, IReadOnlyList<(int Frame, Preview Picture)> previews)
    {
        if (previews.Count == 0)
            return None;
        var grid = problem.Grid;
        Film FilmOf(int slice, int normal, Func<Slice, float[]> field)
        {
            var (across, up) = (normal == 0 ? 1 : 0, normal == 2 ? 1 : 2);
            var pixels = previews[0].Picture.Slices[slice].Pixels;
            return new(
                pixels.Length(across),
                pixels.Length(up),
                new(grid.Corner[across], grid.Corner[up]),
                new(grid.Size[across], grid.Size[up]),
                [.. previews.Select(preview => preview.Frame * problem.Duration / problem.Frames)],
                [.. previews.Select(preview => field(preview.Picture.Slices[slice]))]
            )
            {
                Plane = $"{"xyz"[across]}{"xyz"[up]}",
            };
        }

        (int Face, byte Since)[] faces =
        [
            .. previews
                .SelectMany((preview, k) => preview.Picture.Faces.Select(face => (Face: face, (byte)k)))
                .DistinctBy(one => one.Face / 2),
        ];
        return new Footage(
            [
                .. Preview
                    .Normals(grid)
                    .SelectMany(
                        (normal, k) => new[] { FilmOf(k, normal, slice => slice.Damage), FilmOf(k, normal, slice => slice.Stress) }
                    ),
            ],
            faces.Length == 0 ? null : new CrackFilm(grid, [.. faces.Select(one => one.Face)], [.. faces.Select(one => one.Since)])
        );
    }
}
