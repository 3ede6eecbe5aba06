using StackExchange.Redis;

namespace Peridot.Silo;

/// <summary>
/// What a Redis user must be allowed: the calls of Orleans' providers, of their scripts, and of <see cref="RedisWatch"/>. The client
/// library tries a few more, such as INFO and SCRIPT LOAD, and does without them.
/// </summary>
internal sealed class RedisRights
{
    /// <summary>The hash in which Orleans lists the silos.</summary>
    public const string Members = "peridot/members/peridot";

    private const string State = "peridot/state/any",
        Reminders = "peridot/reminders";

    /// <summary>Gives the calls that the user may not make, and makes none of them. Redis 6 cannot tell.</summary>
    private const string DeniedScript = """
        local denied = {}
        for _, call in ipairs(redis.acl_check_cmd and ARGV or {}) do
          local words = {}
          for word in string.gmatch(call, '%S+') do table.insert(words, word) end
          if not redis.acl_check_cmd(unpack(words)) then table.insert(denied, call) end
        end
        return denied
        """;

    private readonly string keys;

    /// <summary>One well-formed call of each command, with a key of the kind that it is used on.</summary>
    private readonly string[] calls;

    private RedisRights(string keys, string[] calls)
    {
        this.keys = keys;
        this.calls = calls;
    }

    public static RedisRights Console { get; } = new(Members, ["ping", "echo a", $"hgetall {Members}", $"hsetnx {Members} a 0"]);

    public static RedisRights Silo { get; } =
        new(
            "peridot/*",
            [
                .. Console.calls,
                "eval a 0",
                "incr peridot/heartbeat/any",
                "get peridot/directory/any",
                "set peridot/directory/any a",
                $"hget {State} a",
                $"hmset {State} a 0",
                $"del {State}",
                $"hset {Members} a 0",
                $"hexists {Members} a",
                $"hdel {Members} a",
                $"zadd {Reminders} 0 a",
                $"zrangebylex {Reminders} - +",
                $"zremrangebylex {Reminders} - +",
            ]
        );

    /// <summary>As ACL SETUSER takes it.</summary>
    public string Rule => $"~{keys} +{string.Join(" +", calls.Select(Command))}";

    /// <summary>The commands that the user lacks. If it lacks one that the asking needs, Redis's refusal is thrown.</summary>
    public async Task<string[]> DeniedAsync(IDatabase redis)
    {
        await redis.PingAsync();
        await redis.HashGetAllAsync(Members);
        if (this == Silo)
            return [.. ((string[])(await redis.ExecuteAsync("EVAL", [DeniedScript, 0, .. calls]))!).Select(Command)];

        // A console may run no script. Its one write is this, which Orleans' client would make next.
        await redis.HashSetAsync(Members, "Version", "0", When.NotExists);
        return [];
    }

    private static string Command(string call) => call.Split(' ')[0];
}
