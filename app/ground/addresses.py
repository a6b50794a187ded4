"""The addresses at which people can reach the server."""

import ipaddress
import socket

import psutil


def reachable_at(host: str, port: int) -> list[str]:
    hosts = [host]
    if ipaddress.ip_address(host).is_unspecified:
        family, states = socket.AF_INET6 if ":" in host else socket.AF_INET, psutil.net_if_stats()
        own = [
            ipaddress.ip_address(entry.address)
            for name, entries in psutil.net_if_addrs().items()
            for entry in entries
            if entry.family == family and name in states and states[name].isup
        ]
        usable = sorted((each for each in own if not each.is_link_local), key=lambda each: each.is_loopback)
        hosts = list(map(str, usable)) or hosts
    return [f"http://[{each}]:{port}" if ":" in each else f"http://{each}:{port}" for each in hosts]
