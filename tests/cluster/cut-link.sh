#!/bin/bash
# Builds across three network namespaces, cuts one link, and shows how each process ends. Then mends it and resumes.
# Needs Linux, root and iproute2. The namespaces are joined only to each other, and are removed at the end.
#
#   sudo tests/cluster/cut-link.sh target/release/byway GRAPH [build options]
#
# The build must last several seconds. The processes share a temporary folder as their store.
set -euo pipefail
byway=$(realpath "$1")
shift
scratch=$(mktemp -d)
prefix=byway-$$

tidy() {
    jobs -p | xargs -r kill 2>/dev/null || true
    for name in switch 0 1 2; do ip netns delete "$prefix-$name" 2>/dev/null || true; done
    rm -rf "$scratch"
}
trap tidy EXIT

ip netns add "$prefix-switch"
ip -n "$prefix-switch" link add bridge0 up type bridge
for i in 0 1 2; do
    ip netns add "$prefix-$i"
    ip -n "$prefix-switch" link add "port$i" type veth peer name eth0 netns "$prefix-$i"
    ip -n "$prefix-switch" link set "port$i" master bridge0 up
    ip -n "$prefix-$i" address add "10.77.0.$((i + 1))/24" dev eth0
    ip -n "$prefix-$i" link set eth0 up
    echo "10.77.0.$((i + 1)):7201" >>"$scratch/hosts.txt"
done
od -An -N16 -tx1 /dev/urandom | tr -d ' ' >"$scratch/token"

start() {
    for i in 0 1 2; do
        (
            status=0
            ip netns exec "$prefix-$i" "$byway" build "$@" --out "$scratch/index" --threads 1 --rounds 20 \
                --hosts "$scratch/hosts.txt" --process "$i" --token-file "$scratch/token" 2>"$scratch/log$i" || status=$?
            echo "$status $EPOCHREALTIME" >"$scratch/end$i"
        ) &
    done
}

# Prints how each process ended, counting from the time $1, and fails unless each status is $2.
report() {
    wait
    for i in 0 1 2; do
        read -r status ended <"$scratch/end$i"
        echo "process $i: exit $status after $(awk "BEGIN { printf \"%.1f\", $ended - $1 }") s: $(tail -n 1 "$scratch/log$i")"
        [ "$status" = "$2" ]
    done
}

start "$@"
until [ "$(compgen -G "$scratch/index/work/*-2.round" | wc -l)" = 3 ]; do
    if compgen -G "$scratch/end*" >/dev/null; then
        tail -n 1 "$scratch"/log*
        echo "The build ended before the link could be cut" >&2
        exit 1
    fi
    sleep 0.02
done
echo "Cutting the link of process 2"
ip -n "$prefix-switch" link set port2 down
report "$EPOCHREALTIME" 1
[ ! -e "$scratch/index/manifests" ]

echo "Mending it and running again"
ip -n "$prefix-switch" link set port2 up
start "$@"
report "$EPOCHREALTIME" 0
"$byway" verify "$scratch/index"
