using System.Collections.Concurrent;
using Serilog.Core;
using Serilog.Events;

namespace Peridot.Silo;

/// <summary>Logs each part of a library once in ten seconds. Without Redis, Orleans repeats its errors many times a second.</summary>
internal sealed class Repeats : ILogEventFilter
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, DateTimeOffset> logged = new();

    public bool IsEnabled(LogEvent logEvent)
    {
        if (
            logEvent.Properties.GetValueOrDefault(Constants.SourceContextPropertyName) is not ScalarValue { Value: string source }
            || source.StartsWith("Peridot", StringComparison.Ordinal)
        )
            return true;
        if (logged.TryGetValue(source, out var last) && (logEvent.Timestamp - last).Duration() < Quiet)
            return false;
        logged[source] = logEvent.Timestamp;
        return true;
    }
}
