using Peridot.Silo;
using Serilog.Core;
using Serilog.Events;

namespace Peridot.Tests.Silo;

public class LogTests
{
    [Theory]
    [InlineData(false, 1), InlineData(true, 3)]
    public void A_library_repeats_itself_only_in_a_verbose_log(bool verbose, int expected)
    {
        var lines = new Lines();
        using var log = HostSetup.Logging(verbose).WriteTo.Sink(lines).CreateLogger();
        foreach (string source in (string[])["Orleans.Membership", "Orleans.Reminders", "Peridot.Silo"])
        {
            for (int k = 0; k < 3; k++)
                log.ForContext(Constants.SourceContextPropertyName, source).Error("{Source:l}", source);
        }

        Assert.Equal([expected, expected, 3], lines.CountBy(line => line).Select(source => source.Value));
    }

    private sealed class Lines : List<string>, ILogEventSink
    {
        public void Emit(LogEvent logEvent) => Add(logEvent.RenderMessage(System.Globalization.CultureInfo.InvariantCulture));
    }
}
