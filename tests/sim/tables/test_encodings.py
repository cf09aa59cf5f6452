import io

import pytest

from sim.tables.source import read_source
from tests.helpers.tables import lines, read


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        *((("масса", "стоимость"), encoding) for encoding in ("cp1251", "koi8_r", "cp866")),
        (("Вес", "Цена"), "cp1251"),
        (("МАССА", "СТОИМОСТЬ"), "cp1251"),
        *((("質量", "コスト"), encoding) for encoding in ("cp932", "euc_jp")),
        (("設計重量", "費用"), "cp932"),
        (("质量", "成本"), "gbk"),
        (("時間", "成本"), "big5"),
        (("무게", "비용"), "euc_kr"),
        (("Größe in m²", "coût € à 20 °C"), "cp1252"),
    ],
)
def test_legacy_encodings_are_recognised(names, encoding):
    data = lines(";".join(names) + "\r\n", "{};{}\r\n").encode(encoding)
    table = read(data)
    assert table.names == list(names)
    assert table.source.text.encode(table.source.encoding) == data


def test_an_encoding_can_be_given_and_a_guess_is_marked():
    data = "βάρος,κόστος\n1,2\n".encode("cp1253")
    assert not read(data).source.is_encoding_sure
    assert read_source(io.BytesIO(data), "front", "cp1253").text.startswith("βάρος")
    for encoding, cause in (("utf-8", "is not in utf-8"), ("zlib", "no text encoding")):
        with pytest.raises(ValueError, match=cause):
            read_source(io.BytesIO(data), "front", encoding)
