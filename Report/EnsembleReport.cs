using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Peridot.Experiments;
using Peridot.Formats.Results;
using Peridot.Numerics.Materials;
using Peridot.Stages.Prediction;
using ScottPlot;

namespace Peridot.Report;

/// <summary>An ensemble in summary.json and in the report.</summary>
internal static class EnsembleReport
{
    private const int LoadsShown = 4;

    /// <summary>
    /// The interval is that of a log-normal distribution with the members' mean and spread, which few members tell better.
    /// </summary>
    public static JsonObject Summary(EnsembleResult ensemble, PredictionSpec spec) =>
        new()
        {
            ["members"] = spec.Ensemble,
            ["peak_force_n"] = JsonFile.List(spec.Loads.Zip(ensemble.Peaks), load =>
            {
                var (mean, deviation) =
                    load.Second.Min() > 0
                        ? load.Second.Select(peak => Math.Log(peak)).MeanStandardDeviation()
                        : (double.NegativeInfinity, 0);
                return new JsonObject
                {
                    ["name"] = load.First.Name,
                    ["median"] = JsonFile.Rounded(load.Second.Median()),
                    ["interval"] = TensionSummary.Interval(new Spread(Origin.Fitted, deviation).Around(Math.Exp(mean))),
                };
            }),
        };

    public static IEnumerable<Figure> Figures(EnsembleResult ensemble, PredictionSpec spec)
    {
        yield return FractureFigures.Still(
            "ensemble-cracking",
            new Panel("probability of cracking", ensemble.Cracking, 0, 1, Scale.For([], ""))
        );
        foreach (var (number, load) in spec.Loads.Index().Where(load => ensemble.Peaks[load.Index].Max() > 0).Take(LoadsShown))
            yield return new Figure(
                $"ensemble-force-{number + 1}",
                $"The force of {load.Name}, in the direction in which it first acts: the median of {spec.Ensemble} members, and the band that holds nine tenths of them.",
                plot => Band(plot, ensemble.Times, ensemble.Forces[number])
            );
    }

    private static void Band(Plot plot, double[] times, double[][] members)
    {
        var time = Scale.For(times, "s");
        var force = Scale.For(members.SelectMany(member => member), "N");
        double[] Quantile(double share) => force.Of(times.Select((_, k) => members.Select(member => member[k]).Quantile(share)));
        var band = plot.Add.FillY(time.Of(times), Quantile(0.05), Quantile(0.95));
        (band.FillColor, band.LineWidth, band.MarkerSize) = (Colors.C0.WithAlpha(0.25), 0, 0);
        plot.Add.ScatterLine(time.Of(times), Quantile(0.5), Colors.C0).LineWidth = 2;
        Figure.Label(plot, time.Label("time"), force.Label("force"));
    }
}
