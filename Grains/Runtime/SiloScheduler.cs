using Microsoft.Extensions.Logging;
using Peridot.Contracts;

namespace Peridot.Grains.Runtime;

/// <summary>
/// The silos that work for one attempt, as a coordinator sees them. It asks each about twice a second, and less often if they
/// are many, which also keeps the attempt alive there. So a silo that joins gets work, and one that drains gets no more.
/// Nor does one of another <see cref="SiloKind"/>.
/// </summary>
internal sealed class SiloScheduler
{
    /// <summary>A second task per thread keeps the thread busy while the first one's messages travel.</summary>
    public const int SlotsPerThread = 2;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500),
        Answer = TimeSpan.FromSeconds(3);

    private readonly Attempt attempt;
    private readonly Dictionary<string, int> taken = [];
    private readonly Queue<(int Slots, TaskCompletionSource<string> Silo)> waiting = new();

    private SiloScheduler(Attempt attempt) => this.attempt = attempt;

    /// <summary>In a fixed order. Empty while every silo is draining.</summary>
    public IReadOnlyList<SiloReport> Silos { get; private set; } = [];

    /// <summary>The attempt's scheduler on this silo.</summary>
    public static SiloScheduler Of(Attempt attempt, LocalSilo silo, IGrainFactory grains, ILogger log) => attempt.Share("scheduler", () =>
        {
            var scheduler = new SiloScheduler(attempt);
            _ = Task.Run(() => scheduler.WatchAsync(silo, grains, log));
            return scheduler;
        });

    /// <summary>The silos, once there are any.</summary>
    public async Task<IReadOnlyList<SiloReport>> ReadyAsync()
    {
        for (var silos = Silos; ; silos = Silos)
        {
            if (silos.Count > 0)
                return silos;
            await Task.Delay(5, attempt.Ended);
        }
    }

    /// <summary>One silo for each of so many things in a row, in proportion to threads. Neighbours in the row stay together.</summary>
    public static string[] Share(IReadOnlyList<SiloReport> silos, int count)
    {
        string[] threads = [.. silos.SelectMany(silo => Enumerable.Repeat(silo.Address, silo.Threads))];
        return [.. Enumerable.Range(0, count).Select(k => threads[(int)((k + 0.5) * threads.Length / count)])];
    }

    /// <summary>Runs work on the least loaded silo, as soon as one has room.</summary>
    public async Task<T> RunAsync<T>(Func<string, Task<T>> work, int slots = 1)
    {
        var turn = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        Change(() => waiting.Enqueue((slots, turn)));
        string silo = await turn.Task.WaitAsync(attempt.Ended);
        try
        {
            return await work(silo);
        }
        finally
        {
            Change(() => taken[silo] -= slots);
        }
    }

    private void Change(Action change)
    {
        lock (taken)
        {
            change();
            double Load(SiloReport silo) => taken.GetValueOrDefault(silo.Address) / (double)(SlotsPerThread * silo.Threads);
            while (waiting.Count > 0 && Silos.MinBy(Load) is { } silo && Load(silo) < 1)
            {
                var (slots, turn) = waiting.Dequeue();
                taken[silo.Address] = taken.GetValueOrDefault(silo.Address) + slots;
                turn.SetResult(silo.Address);
            }
        }
    }

    private async Task WatchAsync(LocalSilo local, IGrainFactory grains, ILogger log)
    {
        HashSet<string> strangers = [];
        while (!attempt.Ended.IsCancellationRequested)
        {
            string[] asked = [.. local.Active().Except(strangers)];
            SiloReport[] answers = [.. (await Task.WhenAll(asked.Select(address => AskAsync(grains, address)))).OfType<SiloReport>()];
            foreach (var silo in answers.Where(silo => silo.Kind != SiloKind.Own && strangers.Add(silo.Address)))
                log.LogWarning(
                    "Experiment {Experiment}: silo {Other} takes no part, since it runs {Theirs} and this silo {Ours}, and their results would differ. "
                        + "Use one release and one type of processor",
                    attempt.Id,
                    silo.Address,
                    SiloKind.Describe(silo.Kind),
                    SiloKind.Describe(SiloKind.Own)
                );
            Change(() => Silos = [.. answers.Where(silo => silo.Kind == SiloKind.Own && !silo.Draining)]);
            await Task.Delay(Period * (1 + asked.Length / 100.0), attempt.Ended).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>A silo is asked for its kind before anything else, since that is the one call that every release understands.</summary>
    private async Task<SiloReport?> AskAsync(IGrainFactory grains, string address)
    {
        var silo = SiloGrain.At(grains, address);
        var known = Silos.FirstOrDefault(one => one.Address == address);
        async Task<SiloReport> CallAsync() =>
            known is null && await silo.StatusAsync() is var first && first.Kind != SiloKind.Own
                ? first
                : await silo.RenewAsync(attempt.Id, attempt.Number, SiloKind.Own);

        // Whether a slow silo is dead is for the cluster to decide. Until it has, the silo stays as it was.
        var call = CallAsync();
        await ((Task)call).WaitAsync(Answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.IsCompletedSuccessfully ? call.Result : known;
    }
}
