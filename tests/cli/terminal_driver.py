"""The program on a pseudo-terminal."""
import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time

from driver import PANDO, environment
from network_driver import PATIENCE


class Terminal:
    def __init__(self, test, *words):
        self.test, self.unread = test, ""
        self.master, other = pty.openpty()
        fcntl.ioctl(other, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 100, 0, 0))
        self.process = test.enterContext(
            subprocess.Popen([PANDO, *map(str, words)], cwd=test.folder, stdin=other, stdout=other,
                             stderr=other, env=environment(TERM="xterm", HOME=str(test.folder)),
                             start_new_session=True,
                             preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY)))
        os.close(other)
        test.addCleanup(os.close, self.master)
        test.addCleanup(self.process.kill)

    def type(self, keys):
        os.write(self.master, keys.encode())
        return self

    def expect(self, pattern):
        while not (found := re.search(pattern, self.unread, re.DOTALL)):
            try:
                self.test.assertTrue(
                    select.select([self.master], [], [], PATIENCE)[0], repr(self.unread))
                self.unread += os.read(self.master, 65536).decode(errors="replace")
            except OSError:
                self.test.fail(f"no {pattern} in {self.unread!r}")
        self.unread = self.unread[found.end():]
        return self

    def end(self):
        """The editor prompts before it takes the terminal, which meanwhile would swallow Ctrl-D."""
        deadline = time.monotonic() + PATIENCE
        while termios.tcgetattr(self.master)[3] & termios.ICANON and time.monotonic() < deadline:
            time.sleep(0.01)
        return self.type("\004")

    def answers(self, keys, line):
        return self.type(keys).expect(f"\n{line}\r\n.*pando> ")
