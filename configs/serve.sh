#!/bin/sh
# Serves an index on this machine from two shard servers and a router. Ctrl-C stops all three.
#
#     configs/serve.sh INDEX [ADDRESS]
#
# BYWAY names the binary if it is not on the PATH. BYWAY_TOKEN, if set, reaches all three.
# On separate machines, run the same three commands with fixed addresses and a token.
set -eu

index=${1:?usage: serve.sh INDEX [ADDRESS]}
listen=${2:-127.0.0.1:8080}
byway=${BYWAY:-byway}

folder=$(mktemp -d)
processes=
trap 'kill $processes 2>/dev/null || true; wait; rm -r "$folder"' EXIT
trap 'exit 0' INT TERM

# Each shard server picks a free port, and prints "listening on ADDRESS" once it is ready.
shards=
for part in 0 1; do
    mkfifo "$folder/$part"
    "$byway" shard-server "$index" --part "$part/2" --listen 127.0.0.1:0 >"$folder/$part" &
    processes="$! $processes"
    read -r _ _ address <"$folder/$part"
    shards="${shards:+$shards,}$address"
done

"$byway" router "$index" --shards "$shards" --listen "$listen" &
processes="$! $processes"
wait $!
