import io
import os

from tui.demo.line import framed, news_from


def test_news_arrives_whole_however_it_is_cut():
    items = [0.25, os.urandom(100_000), b""]
    data = b"".join(map(framed, items))

    class Trickle(io.BytesIO):
        def readinto(self, buffer):
            return super().readinto(buffer[:511])

    assert list(news_from(io.BufferedReader(Trickle(data + data[:12])))) == items
