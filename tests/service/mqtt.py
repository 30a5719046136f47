"""Enough of MQTT 3.1.1 to publish and to listen."""

import contextlib
import json
import socket
import threading
import time
from dataclasses import dataclass

from rig import until

CONNECT, PUBLISH, SUBSCRIBE = 0x10, 0x30, 0x82


@dataclass
class Message:
    topic: str
    text: str
    is_retained: bool
    received: float

    @property
    def json(self):
        return json.loads(self.text)


def counted(text):
    return len(text.encode()).to_bytes(2, "big") + text.encode()


class Client:
    """Subscribes to everything, and keeps what comes in `messages`."""

    def __init__(self, port):
        self.messages = []
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._stream = self._socket.makefile("rb")
        self._send(CONNECT, counted("MQTT") + b"\x04\x02\x00\x00" + counted(""))
        self._send(SUBSCRIBE, b"\x00\x01" + counted("#") + b"\x00")
        self._receive(), self._receive()
        threading.Thread(target=self._listen, daemon=True).start()

    def close(self):
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _send(self, kind, body):
        size, digits = len(body), []
        while size > 127:
            size, digit = divmod(size, 128)
            digits.append(digit | 128)
        self._socket.sendall(bytes([kind, *digits, size]) + body)

    def _receive(self):
        kind, size, shift = self._stream.read(1)[0], 0, 0
        while True:
            digit = self._stream.read(1)[0]
            size, shift = size | (digit & 127) << shift, shift + 7
            if digit < 128:
                return kind, self._stream.read(size)

    def _listen(self):
        with self._stream, contextlib.suppress(IndexError, OSError):
            while True:
                kind, body = self._receive()
                end = 2 + int.from_bytes(body[:2], "big")
                topic, text = body[2:end].decode(), body[end:].decode()
                self.messages.append(Message(topic, text, bool(kind & 1), time.perf_counter()))

    def publish(self, topic, text, retain=False):
        self._send(PUBLISH | retain, counted(topic) + str(text).encode())

    def last(self, topic, fits=lambda message: True):
        """Waits until the topic's latest message fits."""

        def found():
            latest = next((each for each in reversed(self.messages) if each.topic == topic), None)
            return latest if latest and fits(latest) else None

        return until(found, topic)
