"""Makes WAV and AIFF files of every kind. The sound is made with integers, so it never varies."""

import hashlib
import struct
from collections.abc import Iterator
from typing import Literal

Order = Literal["little", "big"]
PCM, ADPCM, FLOAT, MU_LAW = 1, 2, 3, 7
EXTENSIBLE = 0xFFFE
GUID_TAIL = bytes.fromhex("00001000800000aa00389b71")
RATE_44100 = bytes.fromhex("400eac44000000000000")  # as an 80-bit float
UNKNOWN_SIZE = 0xFFFFFFFF


def voice(seed: int) -> Iterator[int]:
    """Noise that rings in a resonator, within 32 bits."""
    state, last, earlier = seed, 0, 0
    while True:
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        push = (state >> 41) - 2**22
        last, earlier = ((1990 - 9 * (seed % 8)) * last - 1010 * earlier >> 10) + push, last
        yield last


def samples(
    count: int,
    channels: int = 2,
    width: int = 2,
    bits: int = 0,
    order: Order = "little",
    signed: bool = True,
) -> bytes:
    """`count` instants of related channels, with `bits` bits at the top of each `width` bytes."""
    bits = bits or 8 * width
    bias = 0 if signed else 1 << 8 * width - 1
    common, own = voice(0), [voice(1 + channel) for channel in range(channels)]
    out = bytearray()
    for _, shared in zip(range(count), common):
        for channel in own:
            value = shared + next(channel) // 16 >> 32 - bits << 8 * width - bits
            out += (value + bias).to_bytes(width, order, signed=signed)
    return bytes(out)


def chunk(name: bytes, body: bytes, order: Order = "little", size: int | None = None) -> bytes:
    declared = len(body) if size is None else size
    return name + declared.to_bytes(4, order) + body + bytes(len(body) % 2)


def wave_format(
    channels: int = 2,
    width: int = 2,
    bits: int = 0,
    tag: int = PCM,
    extensible: bool = False,
    order: Order = "little",
    rate: int = 44100,
) -> bytes:
    mark = "<" if order == "little" else ">"
    stride, bits = channels * width, bits or 8 * width
    common = struct.pack(f"{mark}HIIH", channels, rate, rate * stride % 2**32, stride)
    if extensible:
        more = struct.pack(f"{mark}HHHII", 8 * width, 22, bits, 0, tag) + GUID_TAIL
        return chunk(b"fmt ", EXTENSIBLE.to_bytes(2, order) + common + more, order)
    return chunk(b"fmt ", tag.to_bytes(2, order) + common + bits.to_bytes(2, order), order)


def wave(*chunks: bytes, name: bytes = b"RIFF", size: int | None = None) -> bytes:
    return chunk(name, b"WAVE" + b"".join(chunks), "big" if name == b"RIFX" else "little", size)


def plain_wave(count: int, channels: int = 2, width: int = 2) -> bytes:
    data = samples(count, channels, width, signed=width > 1)
    return wave(wave_format(channels, width), chunk(b"data", data))


def scaled_wave(count: int, gain: int, width: int = 3) -> bytes:
    """16-bit sound in more bits, without dither. The gain is in thousandths."""
    narrow = struct.unpack(f"<{2 * count}h", samples(count))
    wide = (((value * gain << 8 * width - 16) + 500) // 1000 for value in narrow)
    data = b"".join(value.to_bytes(width, "little", signed=True) for value in wide)
    return wave(wave_format(2, width), chunk(b"data", data))


def eventful_wave() -> bytes:
    """24-bit stereo for every kind of subframe, between chunks that compress."""
    mono = samples(512, 1, 3)
    twins = b"".join(2 * mono[at : at + 3] for at in range(0, len(mono), 3))
    ramp = b"".join((at * at).to_bytes(6, "little") for at in range(512))
    click = bytes(6 * 100) + b"\1\2\3" + bytes(6 * 412 - 3)
    noise = hashlib.shake_128().digest(6 * 512)
    coarse = samples(512, 2, 3, bits=10)
    data = bytes(6 * 4096) + ramp + click + twins + noise + coarse + samples(1111, 2, 3)
    notes = chunk(b"iXML", b"".join(b"<take>%d</take>" % number for number in range(99)))
    return wave(wave_format(2, 3), chunk(b"JUNK", bytes(140_001)), chunk(b"data", data), notes)


def large_wave(name: bytes, data: bytes, *trailer: bytes) -> bytes:
    """RF64 or BW64, of 16-bit stereo."""
    sizes = struct.pack("<QQQI", 72 + len(data) + sum(map(len, trailer)), len(data), 0, 0)
    chunks = chunk(b"ds64", sizes), wave_format(), chunk(b"data", data, size=UNKNOWN_SIZE)
    return wave(*chunks, *trailer, name=name, size=UNKNOWN_SIZE)


def common(count: int, channels: int = 2, bits: int = 16, kind: bytes = b"") -> bytes:
    """AIFF's COMM chunk, or with a kind of compression AIFF-C's."""
    fields = struct.pack(">HIH", channels, count, bits) + RATE_44100
    return chunk(b"COMM", fields + (kind and kind + bytes(2)), "big")


def sound_data(data: bytes, offset: int = 0, size: int | None = None) -> bytes:
    return chunk(b"SSND", struct.pack(">II", offset, 0) + bytes(offset) + data, "big", size)


def aiff(*chunks: bytes, form: bytes = b"AIFF") -> bytes:
    return chunk(b"FORM", form + b"".join(chunks), "big")


def wave_files(count: int) -> dict[str, bytes]:
    stereo = samples(count)
    head, data = wave_format(), chunk(b"data", stereo)
    tags = chunk(b"LIST", b"INFO" + chunk(b"ICMT", b"a take, and another take, " * 9))
    files = {
        f"{8 * width}-bit-{channels}": plain_wave(count, channels, width)
        for channels, width in ((1, 1), (2, 1), (1, 2), (2, 2), (3, 2), (1, 3), (2, 3), (2, 4))
    }
    for channels, width, bits in (8, 2, 16), (6, 3, 24), (2, 3, 20), (2, 4, 24), (1, 2, 12):
        body = chunk(b"data", samples(count, channels, width, bits))
        files[f"{bits}-in-{8 * width}-{channels}"] = wave(wave_format(channels, width, bits), body)
        files[f"extensible-{bits}-in-{8 * width}-{channels}"] = wave(
            wave_format(channels, width, bits, extensible=True), body
        )
    big_endian = chunk(b"data", samples(count, 2, 3, order="big"), "big")
    for name, extensible in ("rifx", False), ("rifx-extensible", True):
        big_head = wave_format(2, 3, extensible=extensible, order="big")
        files[name] = wave(big_head, big_endian, name=b"RIFX")
    for name, size in ("0", 0), ("unknown", UNKNOWN_SIZE), ("large", 2**31 - 1), ("small", 100):
        files[f"size-{name}"] = wave(head, chunk(b"data", stereo, size=size), size=size)
    return files | {
        "rate-0": wave(wave_format(rate=0), data),
        "rate-huge": wave(wave_format(rate=2**32 - 1), data),
        "chunks": wave(chunk(b"JUNK", bytes(301)), head, chunk(b"odd ", b"abc"), data, tags),
        "no-pad-byte": wave(head, chunk(b"odd ", b"abc")[:-1], data),
        "odd-data": wave(head, chunk(b"data", stereo[:-1]), tags),
        "cut-short": wave(head, data)[:-5],
        "rf64": large_wave(b"RF64", stereo, tags),
        "bw64": large_wave(b"BW64", stereo),
    }


def aiff_files(count: int) -> dict[str, bytes]:
    stereo = samples(count, order="big")
    head, data = common(count), sound_data(stereo)
    files = {
        f"{bits}-bit": aiff(
            common(count, 2, bits), sound_data(samples(count, 2, (bits + 7) // 8, bits, "big"))
        )
        for bits in (8, 12, 16, 24, 32)
    }
    for kind, bits, body in (
        ("NONE", 16, stereo),
        ("twos", 16, stereo),
        ("sowt", 16, samples(count)),
        ("in24", 24, samples(count, 2, 3, order="big")),
        ("in32", 32, samples(count, 2, 4, order="big")),
        ("raw ", 8, samples(count, 2, 1, signed=False)),
    ):
        chunks = common(count, 2, bits, kind.encode()), sound_data(body)
        files[f"c-{kind.strip()}"] = aiff(*chunks, form=b"AIFC")
    return files | {
        "offset": aiff(head, sound_data(stereo, offset=33)),
        "chunks": aiff(chunk(b"NAME", b"odd", "big"), head, data, chunk(b"ANNO", b"end", "big")),
        "common-last": aiff(data, head),
        "size-0": aiff(head, sound_data(stereo, size=0)),
        "size-8": aiff(head, sound_data(stereo, size=8)),
    }


def pcm_files(count: int = 300) -> dict[str, bytes]:
    """A file of each kind that the flac plugin takes, by name."""
    return {f"{name}.wav": data for name, data in wave_files(count).items()} | {
        f"{name}.aif": data for name, data in aiff_files(count).items()
    }


def other_files(count: int = 300) -> dict[str, bytes]:
    """Sound files that it leaves alone."""
    stereo = samples(count)
    data = chunk(b"data", stereo)
    return {
        "float.wav": wave(wave_format(1, 4, tag=FLOAT), data),
        "float-extensible.wav": wave(wave_format(1, 4, tag=FLOAT, extensible=True), data),
        "adpcm.wav": wave(wave_format(tag=ADPCM), data),
        "mu-law.wav": wave(wave_format(2, 1, tag=MU_LAW), data),
        "nine-channels.wav": wave(wave_format(9), chunk(b"data", samples(count, 9))),
        "no-channels.wav": wave(wave_format(0), data),
        "64-bit.wav": wave(wave_format(1, 8), data),
        "no-format.wav": wave(data),
        "no-samples.wav": wave(wave_format(), chunk(b"data", b"")),
        "video.avi": chunk(b"RIFF", b"AVI " + wave_format() + data),
        "float.aif": aiff(common(count, 1, 32, b"fl32"), sound_data(stereo), form=b"AIFC"),
        "ima4.aif": aiff(common(count, 2, 16, b"ima4"), sound_data(stereo), form=b"AIFC"),
    }
