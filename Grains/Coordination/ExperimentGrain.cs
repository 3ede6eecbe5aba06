using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Formats;
using Peridot.Grains.Runtime;
using Peridot.Stages;
using Peridot.Stages.Learning;

namespace Peridot.Grains.Coordination;

/// <summary>
/// Runs a <see cref="Pipeline"/> again and again until one ends. Each attempt first takes its number by a conditional write,
/// which a second activation of this grain would lose. A reminder wakes the grain on another silo if its own dies.
/// </summary>
[Reentrant, GrainType("experiment")]
internal sealed class ExperimentGrain(
    [PersistentState("experiment")] IPersistentState<ExperimentRecord> record,
    LocalSilo silo,
    IGrainFactory grains,
    ILogger<ExperimentGrain> log
) : Grain, IExperimentGrain, IRemindable
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);

    private const string Reminder = "continue";

    /// <summary>An experiment that brings down silo after silo must not do so for ever.</summary>
    private const int MostStalledAttempts = 40;

    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(250);

    private readonly Progress progress = new();
    private Task running = Task.CompletedTask,
        writing = Task.CompletedTask;
    private Task<bool>? repairing;
    private bool leaving;

    private string Id => this.GetPrimaryKeyString();

    private ExperimentRecord State => record.State;

    private bool Exists => record.RecordExists;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        Continue();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        leaving = true;
        if (Exists)
            silo.Attempts.Retire(Id, State.Attempt);
        return Task.CompletedTask;
    }

    public async Task StartAsync(string name)
    {
        if (!Exists)
            await SaveAsync(_ => new ExperimentRecord(Name: name, Submitted: DateTime.UtcNow));
        await WatchAsync();
    }

    public Task<ExperimentStatus?> StatusAsync()
    {
        var (whole, stages) = progress.Read();
        return Task.FromResult(
            !Exists
                ? null
                : new ExperimentStatus(
                    Id,
                    State.Name,
                    State.Submitted,
                    State.State,
                    State.State == ExperimentState.Done ? 1 : Math.Clamp(whole, State.Reached, 1),
                    State.Attempt,
                    silo.Address,
                    State.Error,
                    State.BadInput,
                    [.. stages.Select(one => new StageStatus(one.Stage.Title, one.Done))],
                    [.. progress.Fits.Take(5).Select(Ranked)]
                )
        );
    }

    public async Task<ExperimentStatus?> NextStatusAsync()
    {
        await Task.WhenAny(running, Task.Delay(Moment));
        return await StatusAsync();
    }

    public async Task CancelAsync()
    {
        if (!Exists || (State.State != ExperimentState.Running && State.RetryAt is null))
            return;
        await SaveAsync(state => state with { State = ExperimentState.Cancelled, RetryAt = null });
        Retire(State.Attempt);
    }

    public async Task ResumeAsync()
    {
        if (Exists && State.State is ExperimentState.Failed or ExperimentState.Cancelled)
            await SaveAsync(state =>
                state with
                {
                    State = ExperimentState.Running,
                    Error = null,
                    BadInput = false,
                    RetryAt = null,
                    StalledAttempts = 0,
                }
            );
        await WatchAsync();
    }

    public async Task<bool> RepairAsync()
    {
        async Task<bool> CheckAsync()
        {
            var manifest = silo.Store.Manifest(Id);
            if (!Exists || State.State != ExperimentState.Done || manifest is null || await Task.Run(manifest.IsMet))
                return true;
            log.LogWarning("Experiment {Experiment}: result files are missing or damaged, and are written again", Id);
            await SaveAsync(state => state with { State = ExperimentState.Running, StalledAttempts = 0, Reached = 0 });
            await WatchAsync();
            return true;
        }

        var check = repairing ??= CheckAsync();
        try
        {
            return await check.OrNotYetAsync();
        }
        finally
        {
            repairing = check.IsCompleted ? null : check;
        }
    }

    public async Task ForgetAsync()
    {
        if (Exists && State.State == ExperimentState.Running)
            throw new InputException($"Experiment {Id} is still running. Cancel it first.");
        await running;
        await record.ClearStateAsync();
    }

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        if (State.RetryAt < DateTime.UtcNow && silo.Store.IsWritable())
            await SaveAsync(state => state with { State = ExperimentState.Running, Error = null, RetryAt = null });
        Continue();
        if (
            (!Exists || (State.State != ExperimentState.Running && State.RetryAt is null))
            && await this.GetReminder(Reminder) is { } reminder
        )
        {
            await this.UnregisterReminder(reminder);

            // The experiment may have been resumed meanwhile.
            await WatchAsync();
        }
    }

    private static RankedFit Ranked(FitResult fit) =>
        new(fit.HorizonRatio, fit.Order, fit.Errors!.Value.Residual, fit.Errors.Value.Displacement);

    private async Task WatchAsync()
    {
        Continue();
        if (Exists && State.State == ExperimentState.Running)
            await this.RegisterOrUpdateReminder(Reminder, Heartbeat, Heartbeat);
    }

    private void Continue()
    {
        if (Exists && State.State == ExperimentState.Running && running.IsCompleted)
            running = RunAsync();
    }

    private async Task RunAsync()
    {
        while (State.State == ExperimentState.Running && !leaving)
        {
            try
            {
                double reached = Math.Max(State.Reached, progress.Read().Whole);
                await SaveAsync(state =>
                    state with
                    {
                        Attempt = state.Attempt + 1,
                        StalledAttempts = reached > state.Reached ? 0 : state.StalledAttempts + 1,
                        Reached = reached,
                    }
                );
                var (ending, error, badInput, storeFailed) =
                    State.StalledAttempts > MostStalledAttempts
                        ? FinalState.GaveUp(MostStalledAttempts)
                        : await AttemptAsync(State.Attempt);
                DateTime? retry = storeFailed ? DateTime.UtcNow.AddSeconds(Math.Min(600, 2 << Math.Min(10, State.StalledAttempts))) : null;
                await SaveAsync(state =>
                    state.State != ExperimentState.Running
                        ? state
                        : state with
                        {
                            State = ending,
                            Error = error,
                            BadInput = badInput,
                            RetryAt = retry,
                            Reached = Math.Max(state.Reached, progress.Read().Whole),
                        }
                );
                log.LogInformation("Experiment {Experiment} is {State}. {Error}", Id, State.State, error ?? "");
            }
            catch (Exception error)
            {
                if (State.State != ExperimentState.Running || leaving)
                    return;
                log.LogWarning(
                    "Experiment {Experiment}: attempt {Attempt} was interrupted, and another follows: {Reason}",
                    Id,
                    State.Attempt,
                    error.Message
                );
                await Task.Delay(TimeSpan.FromSeconds(1));
            }
        }
    }

    /// <summary>Throws only what another attempt may get past.</summary>
    private async Task<FinalState> AttemptAsync(int number)
    {
        try
        {
            return FinalState.After(
                await Task.Run(() => Pipeline.RunAsync(new Coordinator(silo.Attempts.Renew(Id, number), silo, grains, log), progress))
            );
        }
        catch (Exception error) when (FinalState.Of(error, silo.Store) is { } ending)
        {
            log.LogDebug(error, "Experiment {Experiment} failed", Id);
            return ending;
        }
        finally
        {
            Retire(number);
        }
    }

    private void Retire(int attempt)
    {
        silo.Attempts.Retire(Id, attempt);
        foreach (string address in silo.Active())
            SiloGrain.At(grains, address).RetireAsync(Id, attempt).Ignore();
    }

    /// <summary>
    /// Writes happen one at a time. If one fails, what is stored is unknown, so this activation gives way to one that reads it anew.
    /// </summary>
    private Task SaveAsync(Func<ExperimentRecord, ExperimentRecord> change)
    {
        async Task AfterAsync(Task earlier)
        {
            await earlier;
            var before = State;
            try
            {
                record.State = change(before);
                await record.WriteStateAsync();
            }
            catch
            {
                record.State = before;
                leaving = true;
                DeactivateOnIdle();
                throw;
            }
        }

        return writing = AfterAsync(writing);
    }
}
