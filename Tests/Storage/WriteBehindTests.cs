using Peridot.Numerics.Solvers;
using Peridot.Storage;

namespace Peridot.Tests.Storage;

public class WriteBehindTests
{
    /// <summary>The first write cannot end until the second has begun, so it is on another thread.</summary>
    [Fact]
    public void A_write_that_fails_behind_the_worker_fails_the_whole()
    {
        using var second = new ManualResetEventSlim();
        var disk = new WriteBehind(Workers.One, files: 2);
        disk.Start(() => throw (second.Wait(60_000) ? new IOException("full") : new TimeoutException()));
        disk.Start(second.Set);
        Assert.Equal("full", Assert.Throws<IOException>(disk.Dispose).Message);
    }
}
