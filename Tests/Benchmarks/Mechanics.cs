using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>What contact costs, and how fast static steps are.</summary>
internal static class Mechanics
{
    /// <summary>The least of five runs each, in turns.</summary>
    public static async Task ContactAsync()
    {
        double with = double.MaxValue,
            without = double.MaxValue;
        for (int round = 0; round < 5; round++)
        {
            with = Math.Min(with, (await Timed.RunAsync(Workloads.Glass("0.2 mm"), Timed.OneCore)).Predicting);
            without = Math.Min(
                without,
                (await Timed.RunAsync(Workloads.Glass("0.2 mm", more: "contact = false"), Timed.OneCore)).Predicting
            );
        }

        Console.WriteLine($"The glass example takes {with:F2} s with contact and {without:F2} s without: {with / without - 1:+0 %;-0 %}");
    }

    /// <summary>Expected: ASTM E399's P = K B W^1.5/(S f), with f = 2.6625 for a notch of half the depth.</summary>
    public static async Task StaticAsync()
    {
        foreach (int rows in (int[])[50, 150])
        {
            var beam = await Timed.RunAsync(Workloads.Beam(rows), Timed.TwoCores);
            double peak = (double)beam.Summary["prediction"]!["peak_force_n"]![2]!["value"]!;
            Console.WriteLine(
                $"A notched beam of {beam.Nodes} nodes: {beam.Seconds:F1} s, and a peak of {peak / (1e3 * Math.Pow(0.025, 1.5) / 0.26625):F3} of ASTM's; it ends with {(double)beam.Summary["prediction"]!["crack_length_m"]! * 1e3:F1} mm of new crack"
            );
        }

        var plate = await Timed.RunAsync(
            Written.Text(
                """
                size = [2000, 500]
                end = 1
                frames = 1
                stepping = "static"
                cracks = [{ from = [0, -250], to = [0, 0] }]
                loads = [{ edge = "left", displacement = [0, 0] }, { edge = "right", force = [0, 1e-5] }]
                """
            ),
            Timed.TwoCores
        );
        Console.WriteLine($"An elastic cantilever of {plate.Nodes} nodes: {plate.Seconds:F1} s, and {plate.PeakBytes / 1e6:F0} MB");
    }
}
