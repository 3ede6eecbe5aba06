#!/usr/bin/env bash
#SBATCH --job-name=peridot
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@90
# sbatch deploy/slurm.sbatch EXPERIMENT.toml DIR
# Runs one experiment with a silo on each node, and fetches its results into DIR/results. DIR must be on a file system that
# all nodes share, and peridot and redis-server on the PATH. Shortly before the time runs out, or on
# 'scancel --batch --signal=USR1 JOB', the silos write a checkpoint and the job ends with 1. The same command then carries on.
# REDIS_HOST is the first node's address on the network to compute over; the default is the one that Slurm uses.
# REDIS_PORT (6399) and SILO_PORT (11111, and two higher on each further node) choose the ports.
set -euo pipefail

fail() { echo "error: $1" >&2; exit "${2:-1}"; }
running() { [ -n "$1" ] && kill -0 "$1" 2>/dev/null; }

# The shell acts on a signal only between commands, or while it waits.
patiently() { "$@" & console=$!; wait "$console"; }

finish() {
  trap '' USR1 TERM
  ! running "$console" || kill "$console"
  if running "$silos"; then
    # srun answers SIGTERM by killing its tasks, whereas scancel passes the signal on to them.
    scancel --signal=TERM "$SLURM_JOB_ID" || true
    for _ in {1..40}; do running "$silos" && sleep 1 || break; done
    ! running "$silos" || kill "$silos"
  fi
  ! running "$redis" || kill "$redis"
  wait
}

[ $# = 2 ] && [ -n "${SLURM_JOB_ID:-}" ] || fail "use 'sbatch slurm.sbatch EXPERIMENT.toml DIR'." 2
experiment=$1
[ -f "$experiment" ] || fail "there is no file $experiment." 2
mkdir -p "$2"
dir=$(cd "$2" && pwd)
nodes=$SLURM_JOB_NUM_NODES
port=${REDIS_PORT:-6399}

# Two servers on one append-only file would ruin it. Not every shared file system has locks, so Slurm is asked.
other=$(cat "$dir/job" 2>/dev/null || true)
if [ -n "$other" ] && [ "$other" != "$SLURM_JOB_ID" ] && [ -n "$(squeue --noheader --states=R,S --jobs="$other" 2>/dev/null)" ]; then
  fail "job $other is using $dir. Wait for it, or submit with --dependency=afterany:$other." 2
fi
echo "$SLURM_JOB_ID" >"$dir/job"

redis='' silos='' console=''
trap finish EXIT
trap 'fail "the job was stopped before its end. Submit it again to carry on."' USR1 TERM

# This node's own name may stand for 127.0.1.1 here, so another node is asked at which address it sees this one.
address=${REDIS_HOST:-127.0.0.1}
if [ -z "${REDIS_HOST:-}" ] && [ "$nodes" -gt 1 ]; then
  address=$(srun --nodes=1 --ntasks=1 --exclude="$SLURMD_NODENAME" printenv SLURM_LAUNCH_NODE_IPADDR)
fi
[[ $address == *:* ]] && host="[$address]" || host=$address

[ -d "$dir/tls" ] || peridot certificates "$dir/tls" >/dev/null
certificate=$dir/tls/redis.pem
[ -f "$certificate" ] || certificate=$dir/tls/silo.pem
PERIDOT_REDIS_PASSWORD=$(head -c 24 /dev/urandom | od -An -tx1 | tr -d ' \n')
export PERIDOT_REDIS_PASSWORD PERIDOT_REDIS="rediss://$host:$port" PERIDOT_TLS="$dir/tls"
unset PERIDOT_REDIS_USER

# The password goes in through a file, since other users can read a command line.
(umask 077 && echo "requirepass $PERIDOT_REDIS_PASSWORD" >"$dir/redis.conf")
: >"$dir/redis.log"
redis-server "$dir/redis.conf" --bind "$address" --port 0 --tls-port "$port" --tls-cert-file "$certificate" --tls-key-file "$certificate" \
  --tls-ca-cert-file "$dir/tls/ca.crt" --dir "$dir" --appendonly yes --appendfsync always --save '' >>"$dir/redis.log" 2>&1 &
redis=$!
until grep -q 'Ready to accept' "$dir/redis.log"; do
  running "$redis" || fail "Redis did not start: $(tail -n 1 "$dir/redis.log")"
  sleep 0.2
done

log=$dir/silos-$SLURM_JOB_ID.log
: >"$log"
# shellcheck disable=SC2016 # Each node's shell expands these.
srun --nodes="$nodes" --ntasks="$nodes" --whole --cpu-bind=none --kill-on-bad-exit=0 --wait=0 --label \
  sh -c 'exec peridot silo --store "$0/store" --address auto --port $(($1 + 2 * SLURM_NODEID))' "$dir" "${SILO_PORT:-11111}" 2>>"$log" &
silos=$!
deadline=$((SECONDS + 300))
until joined=$(grep -c 'has joined' "$log" || true) && [ "$joined" -ge "$nodes" ]; do
  if ! running "$silos" || grep -q '^srun: error: .* task' "$log" || [ $SECONDS -gt $deadline ]; then
    tail -n 10 "$log" >&2
    fail "only $joined of $nodes silos joined the cluster. See $log."
  fi
  sleep 0.5
done
echo "$nodes silos have joined, with Redis at $PERIDOT_REDIS." >&2

patiently peridot submit "$experiment" --id-file "$dir/id"
read -r id _ <"$dir/id"

# A watch outlasts any outage, so it would hold the nodes to the end of their time if no silo came back.
peridot watch "$id" &
console=$!
while running "$console"; do
  running "$silos" && running "$redis" || fail "Redis or every silo has stopped. See $log, and submit the job again to carry on."
  sleep 0.5
done
wait "$console"
patiently peridot fetch "$id" --out "$dir/results"
