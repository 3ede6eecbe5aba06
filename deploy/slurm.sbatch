#!/usr/bin/env bash
#SBATCH --job-name=peridot
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
# sbatch deploy/slurm.sbatch EXPERIMENT.toml DIR
# Runs one experiment with a silo on each node, and fetches its results into DIR/results. DIR must be on a file system that
# all nodes share, and peridot and redis-server on the PATH. If the time runs out, the same command carries on.
set -euo pipefail
experiment=$1
mkdir -p "$2"
dir=$(cd "$2" && pwd)
address=$(hostname -i | cut -d' ' -f1)
port=${REDIS_PORT:-6399}

[ -d "$dir/tls" ] || peridot certificates "$dir/tls"
PERIDOT_REDIS_PASSWORD=$(head -c 24 /dev/urandom | od -An -tx1 | tr -d ' \n')
export PERIDOT_REDIS_PASSWORD PERIDOT_REDIS="$address:$port" PERIDOT_TLS="$dir/tls"

# The password goes in through a file, since other users can read a command line.
(umask 077 && echo "requirepass $PERIDOT_REDIS_PASSWORD" >"$dir/redis.conf")
redis-server "$dir/redis.conf" --bind "$address" --port "$port" --dir "$dir" --appendonly yes --appendfsync always --save '' >"$dir/redis.log" &
redis=$!
trap 'kill ${silos:-} 2>/dev/null && wait $silos; kill $redis' EXIT
until grep -q 'Ready to accept' "$dir/redis.log"; do kill -0 $redis && sleep 1 || exit 1; done

srun --kill-on-bad-exit=0 --cpu-bind=none sh -c 'exec peridot silo --store "$0/store" --port 11111 --address "$(hostname -i | cut -d" " -f1)"' "$dir" 2>"$dir/silos.log" &
silos=$!
until grep -q 'has joined' "$dir/silos.log"; do kill -0 $silos && sleep 1 || exit 1; done

[ -s "$dir/id" ] || peridot submit "$experiment" >"$dir/id"
peridot watch "$(cat "$dir/id")"
peridot fetch "$(cat "$dir/id")" --out "$dir/results"
