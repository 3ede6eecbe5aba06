using System.Text.Json.Nodes;
using Peridot.Formats.Results;
using Peridot.Formats.Text;
using Peridot.Numerics.Operator;

namespace Peridot.Report;

/// <summary>A summary.json as tables, for the console, the report and study.csv.</summary>
internal static class SummaryTables
{
    public static IEnumerable<Table> Of(JsonNode summary)
    {
        if (summary["study"] is JsonArray study)
            yield return Study(study);
        if (summary["model"] is { } model)
        {
            yield return new Table(
                IsOrthotropic(model["stiffness_gpa"]) ? "Material, as the mean over all directions" : "Material",
                ["E (GPa)", "ν", "λ (GPa)", "μ (GPa)", "δ/h", "P", "s0"],
                [Cells(model, "young_gpa", "poisson", "lambda_gpa", "mu_gpa", "horizon_ratio", "order", "critical_stretch")]
            );
            if (model["stiffness_gpa"] is JsonArray { Count: 6 } voigt && IsOrthotropic(voigt))
                yield return new Table(
                    "Stiffness in the material's axes (GPa)",
                    [.. Elasticity.Names.Select(name => name.ToUpperInvariant())],
                    [[.. Elasticity.Names.Select(name => (object?)(double)voigt[name[1] - '1']![name[2] - '1']!)]]
                );
        }

        if (summary["model"]?["constants"] is JsonObject constants)
            yield return new Table(
                "What the tension tests tell",
                ["constant", "value", "90 % interval", "origin"],
                [
                    .. constants.Select(constant =>
                        (object?[])
                            [
                                constant.Key,
                                Digits(constant.Value!["value"]),
                                Range(constant.Value!["interval"]),
                                $"{constant.Value["origin"]}",
                            ]
                    ),
                ]
            );
        if (summary["validation"] is { } validation)
            yield return new Table(
                "Validation errors",
                ["residual", "displacement"],
                [
                    [Percent(validation["residual_error"]), Percent(validation["displacement_error"])],
                ]
            );
        if (summary["fracture"] is JsonObject fracture)
        {
            yield return new Table(
                "Fracture errors: displacement / damage",
                ["sample", "role", "prediction", "never breaks", "s0 − 10 %", "s0 + 10 %"],
                [
                    .. fracture.Select(sample =>
                        (object?[])
                            [
                                sample.Key,
                                $"{sample.Value!["role"]}"["fracture-".Length..],
                                Pair(sample.Value),
                                Pair(sample.Value["never_breaks"]),
                                Pair(sample.Value["stretch_10_lower"]),
                                Pair(sample.Value["stretch_10_higher"]),
                            ]
                    ),
                ]
            );
            if (fracture.Any(sample => sample.Value!["tension"] is not null))
                yield return Tension(fracture);
        }

        if (summary["prediction"] is { } prediction)
            yield return new Table(
                "Prediction",
                ["nodes", "bonds", "steps", "max damage", prediction["crack_length_m"] is null ? "crack area (m²)" : "crack length (m)"],
                [Cells(prediction, "nodes", "bonds", "steps", "max_damage", CrackKey(prediction))]
            );
        if (summary["prediction"]?["ensemble"]?["peak_force_n"] is JsonArray { Count: > 0 } loads)
            yield return new Table(
                "Peak force in the ensemble (N)",
                ["load", "median", "90 % interval"],
                [.. loads.Select(load => (object?[])[$"{load!["name"]}", Cells(load, "median")[0], Range(load["interval"])])]
            );
    }

    /// <summary>A row per case: its settings, and every result that differs between cases.</summary>
    public static Table Study(JsonArray study)
    {
        List<Dictionary<string, object?>> rows = [.. study.Select(entry => Results(entry!).DistinctBy(cell => cell.Key).ToDictionary())];
        HashSet<string> settings = [.. study.SelectMany(entry => entry!["settings"]!.AsObject().Select(setting => setting.Key))];
        string[] columns =
        [
            .. rows.SelectMany(row => row.Keys)
                .Distinct()
                .OrderBy(key => !settings.Contains(key))
                .Where(key => settings.Contains(key) || rows.Select(row => row.GetValueOrDefault(key)).Distinct().Count() > 1),
        ];
        return new Table(
            "Study",
            ["case", .. columns],
            [.. rows.Select((row, number) => (object?[])[number + 1.0, .. columns.Select(column => row.GetValueOrDefault(column))])]
        );
    }

    private static Table Tension(JsonObject fracture) =>
        new(
            "Tension tests: the MD's strength, and the model's errors",
            ["sample", "strength (Pa)", "in strength", "in strain", "in curve", "in onset"],
            [
                .. from sample in fracture
                let test = sample.Value!["tension"]
                where test is not null
                select (object?[])
                    [
                        sample.Key,
                        Digits(test["md_strength_pa"]),
                        Percent(test["strength_error"]),
                        Percent(test["failure_strain_error"]),
                        Percent(test["curve_error"]),
                        Percent(test["onset_error"]),
                    ],
            ]
        );

    private static string CrackKey(JsonNode? prediction) => prediction?["crack_length_m"] is null ? "crack_area_m2" : "crack_length_m";

    private static string Digits(JsonNode? number) => Numbers.TryParse($"{number}", out double value) ? Numbers.Brief(value) : "–";

    private static string Range(JsonNode? interval) => interval is null ? "–" : string.Join(" to ", interval.AsArray().Select(Digits));

    private static IEnumerable<(string Key, object? Value)> Results(JsonNode entry)
    {
        static IEnumerable<(string, object?)> Pick(JsonNode? part, string prefix, params string[] keys) =>
            part is null ? [] : keys.Select(key => prefix + key).Zip(Cells(part, keys));
        return
        [
            .. entry["settings"]!.AsObject().Select(setting => (setting.Key, (object?)$"{setting.Value}")),
            .. Pick(entry["model"], "", "young_gpa", "poisson", "critical_stretch"),
            .. Pick(entry["validation"], "validation ", "displacement_error"),
            .. (entry["fracture"]?.AsObject() ?? []).SelectMany(sample =>
                Pick(sample.Value, $"{sample.Key} ", "displacement_error", "damage_error")
            ),
            .. Pick(entry["prediction"], "", "max_damage", CrackKey(entry["prediction"])),
            .. (entry["prediction"]?["greatest_force_n"]?.AsArray() ?? []).Select(load =>
                ($"{load!["name"]} greatest_force_n", Cells(load, "value")[0])
            ),
            ("state", entry["errors"]!.AsArray().Count == 0 ? "done" : "failed"),
        ];
    }

    private static object?[] Cells(JsonNode node, params string[] keys) =>
        [.. keys.Select(key => Numbers.TryParse($"{node[key]}", out double value) ? (object)value : null)];

    private static string Percent(JsonNode? error) =>
        Numbers.TryParse($"{error}", out double value) ? FormattableString.Invariant($"{100 * value:F1} %") : "–";

    private static string Pair(JsonNode? errors) =>
        $"{Percent(errors?["displacement_error"]).TrimEnd(' ', '%')} / {Percent(errors?["damage_error"])}";

    private static bool IsOrthotropic(JsonNode? stiffness)
    {
        double At(int row, int column) => (double)stiffness![row]![column]!;
        int normals = stiffness?.AsArray().Count == 6 ? 3 : 2;
        return stiffness is not null
            && Enumerable
                .Range(1, stiffness.AsArray().Count - 1)
                .Sum(k => Math.Abs(At(0, 0) - (k < normals ? At(k, k) : At(0, 1) + 2 * At(k, k))))
                > 1e-6 * At(0, 0);
    }
}
