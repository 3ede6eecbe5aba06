using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Peridot.Contracts;

/// <summary>All that decides the last bits of a silo's results. Silos of different kinds never share an experiment.</summary>
[GenerateSerializer, Immutable]
internal sealed record SiloKind(string Release, string Processor)
{
    public static SiloKind Own { get; } =
        new(
            Short(typeof(SiloKind).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion),
            RuntimeInformation.ProcessArchitecture != Architecture.X64 ? $"{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant()
                : Vector512.IsHardwareAccelerated ? "x64 with AVX-512"
                : Fma.IsSupported ? "x64 with AVX2"
                : "x64 without AVX2"
        );

    public static string Describe(SiloKind? kind) => kind is null ? "release 0.1.0" : $"release {kind.Release} on {kind.Processor}";

    /// <summary>A build from a Git clone has its commit after a plus.</summary>
    private static string Short(string version) =>
        version.Split('+') is [var release, { Length: > 8 } commit] ? $"{release}+{commit[..8]}" : version;
}
