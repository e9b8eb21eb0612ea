"""Runs the command line at a given time, and with servers at the addresses that it knew before.

Alerts depend on the clock. Stored state knows a route, a bucket and a receiver by a hash of its
address, while tests must use whatever ports are free. So the command is given fixed loopback
ports, and its connections to them are led to the free ones.
"""

import json
import os
import socket
import time


def set_clock(now_s):
    real_ns = time.time_ns
    shift_ns = now_s * 10**9 - real_ns()
    time.time_ns = lambda: real_ns() + shift_ns
    time.time = lambda: time.time_ns() / 1e9


def redirect(ports):
    connect = socket.socket.connect

    def redirected(self, address):
        if isinstance(address, tuple) and address[0] == "127.0.0.1":
            address = (address[0], ports.get(str(address[1]), address[1]))
        return connect(self, address)

    socket.socket.connect = redirected


if __name__ == "__main__":
    set_clock(int(os.environ["LAUNCH_AT_S"]))
    redirect(json.loads(os.environ["LAUNCH_PORTS"]))

    from propwatch.cli import main

    main()
