"""Rebuilds unwrapped content. It follows docs/bitstreams/unwrap.md, and shares nothing with pleat.

Use it as solid_reader.Archive(data, rebuild=rebuild). An invalid recipe raises ValueError."""

from collections import Counter, defaultdict, namedtuple
from io import BytesIO
from itertools import groupby, islice

UNWRAPPERS = (b"gzip", b"pdf", b"png", b"tar", b"zip")
INNER_CORRECTIONS, ENCRYPTED, HELD, CONTINUED, NO_HEADER, NO_END = 1, 2, 4, 8, 16, 32
Model = namedtuple("Model", "hash chain nice lazy good insert least window far")
Match = namedtuple("Match", "length distance")  # a token is a Match, or None for a literal

# From RFC 1951. The "precode" is the code of the code lengths.
STORED, FIXED, DYNAMIC = range(3)
FIXED_LENGTHS = [8] * 144 + [9] * 112 + [7] * 24 + [8] * 8, [5] * 32
PRECODE_ORDER = 16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15
RUNS = {16: (3, 2), 17: (3, 3), 18: (11, 7)}  # the shortest run, and the number of extra bits


def require(condition, rule):
    if not condition:
        raise ValueError(f"invalid recipe: {rule}")


def within(value, low, high):
    require(low <= value <= high, f"{value} must be from {low} to {high}")
    return value


class Source(BytesIO):
    def left(self):
        return len(self.getvalue()) - self.tell()

    def take(self, size):
        return self.read(within(size, 0, self.left()))

    def number(self, high=2**42, room=6):
        byte = self.take(1)[0]
        require(byte < 128 or room > 1, "a number has at most six bytes")
        rest = self.number(high, room - 1) if byte >= 128 else 0
        return within(rest << 7 | byte & 127, 0, high)


def rebuild(row, recipe: bytes, inner: bytes) -> bytes:
    """The bytes of one segment ("Steps"). The caller checks their size and CRC-32."""
    require(row.id == 1 and row.name in UNWRAPPERS, "the unwrapper must be a bundled one")
    recipe, inner, held = Source(recipe), Source(inner), Source()
    model, output = None, bytearray()
    while recipe.left():
        step = recipe.number(4)
        if step == 2:
            model = read_model(recipe)
        elif step == 3:
            require(model and not held.left(), "a portion needs a model, and no held bytes")
            flags = recipe.number(63)
            data = read_portion(recipe, inner, model, flags)
            within(len(data), 1, 2**22 if flags & HELD else 2**26)
            if flags & HELD:
                held = Source(data)
            else:
                output += data
        else:
            output += {0: recipe, 1: inner, 4: held}[step].take(recipe.number())
    require(not inner.left() and not held.left(), "inner and held bytes must be used up")
    return bytes(output)


def read_portion(recipe, inner, model, flags):
    size, history, lead_count, lead = recipe.number(2**22), 0, 0, 0
    if flags & CONTINUED:
        history, lead_count = recipe.number(32768), recipe.number(7)
        lead = recipe.number(2**lead_count - 1)
    text = inner.take(history + size)
    if flags & ENCRYPTED:
        text, key, before = bytearray(text), 55665, recipe.number(len(text))
        for place in range(before, len(text) - recipe.number(len(text) - before)):
            text[place] ^= key >> 8
            key = ((key + text[place]) * 52845 + 22719) % 65536
    source = inner if flags & INNER_CORRECTIONS else recipe
    corrections, output = Corrections(source.take(recipe.number())), Bits()
    output.write(lead, lead_count)
    write_blocks(output, Tokens(Predictor(model, text), corrections, history), corrections, flags)
    return bytes(output.whole)


def read_model(recipe):
    model = Model(*(recipe.number(65535) for _ in Model._fields))
    require(model.hash == 0 or 8 <= model.hash <= 16, "the hash has 0, or 8 to 16 bits")
    require(1 <= model.chain <= 4096 and model.nice >= 8 and model.window <= 32768, "the model")
    within(model.least, 3 if model.hash else 4, 8)
    return model


class Predictor:
    """The matches that the modelled encoder finds in a text ("The model")."""

    def __init__(self, model, text):
        self.model, self.text, self.key_size = model, text, 3 if model.hash else 4
        # Hash chains, built up to `self.linked`. Place 0 is no candidate, so 0 ends a chain.
        self.newest, self.older, self.linked = [0] * 65536, [0] * len(text), 0

    def hashes(self, start, end):
        keys = zip(*(self.text[start + i : end + i] for i in range(self.key_size)))
        if self.model.hash == 0:
            words = (a | b << 8 | c << 16 | d << 24 for a, b, c, d in keys)
            return [(word * 0x9E3779B1 % 2**32) >> 16 for word in words]
        s, mask = (self.model.hash + 2) // 3, 2**self.model.hash - 1
        return [(a << 2 * s ^ b << s ^ c) & mask for a, b, c in keys]

    def insert_up_to(self, end):
        newest, older = self.newest, self.older
        if self.linked < end:
            for place, value in enumerate(self.hashes(self.linked, end), self.linked):
                older[place], newest[value] = newest[value], place
            self.linked = end

    def pass_match(self, place, length):
        if self.model.lazy == 0 and length > self.model.insert:
            self.insert_up_to(place + 1)
            self.linked = place + length

    def candidates(self, place):
        if len(self.text) - place < self.key_size:
            return
        self.insert_up_to(place + 1)
        candidate, edge = self.older[place], place - self.model.window
        if candidate and candidate >= edge:  # only the first may be at the window's edge
            yield candidate
            older, edge = self.older, max(edge, 0)
            while (candidate := older[candidate]) > edge:
                yield candidate

    def improvements(self, place, best, count):
        """Of the first `count` candidates, those longer than `best` and than all before them."""
        text, wanted = self.text, self.text[place : place + 258]
        for candidate in islice(self.candidates(place), count):
            if best >= len(wanted):
                return
            if text.startswith(wanted[: best + 1], candidate):
                # The first byte that differs has the highest bit of the two slices' xor.
                other = text[candidate : candidate + len(wanted)]
                difference = int.from_bytes(wanted, "big") ^ int.from_bytes(other, "big")
                best = len(wanted) - (difference.bit_length() + 7) // 8
                yield Match(best, place - candidate)

    def search(self, place, shorter, count):
        result = None
        for result in self.improvements(place, shorter, count):
            if result.length >= self.model.nice:
                break
        too_far = result and result.length == 3 and result.distance > self.model.far
        return None if too_far else result

    def predict(self, place, deferred):
        """The matches that the page calls "here" and "next"."""
        model = self.model
        here = deferred or self.search(place, model.least - 1, model.chain)
        if not here or here.length >= model.lazy:
            return here, None
        count = model.chain // 4 if here.length >= model.good else model.chain
        return here, self.search(place + 1, here.length, count)


def class_of(here, following):
    if not here:
        return 0
    kind = 1 + min(following.length - here.length, 3) if following else here.distance > 1024
    return 1 + 8 * kind + sum(here.length >= low for low in (4, 5, 6, 7, 10, 18, 258))


class Corrections:
    """The range decoder ("Reading the corrections"). A context is a name and its indexes."""

    def __init__(self, data):
        self.source, self.contexts = BytesIO(data), defaultdict(lambda: (32768, 1))
        self.range, self.code = 2**64 - 1, self.word() << 32 | self.word()

    def word(self):
        return int.from_bytes(self.source.read(4).ljust(4, b"\0"), "big")

    def answer(self, chance):
        split = (self.range >> 16) * chance
        if yes := self.code < split:
            self.range = split
        else:
            self.code, self.range = self.code - split, self.range - split
        if self.range < 2**32:
            self.range, self.code = self.range << 32, (self.code << 32 | self.word()) % 2**64
        return yes

    def bit(self, *context):
        chance, use = self.contexts[context]
        yes, shift = self.answer(chance), min((use + 1).bit_length() - 1, 6)
        chance += (65536 - chance) >> shift if yes else -(chance >> shift)
        self.contexts[context] = chance, use + 1
        return yes

    def plain(self, count):
        return sum((not self.answer(32768)) << bit for bit in reversed(range(count)))

    def number(self, *context):
        k = 0
        while not self.bit(*context, "end", k):
            k = within(k + 1, 0, 23)
        if k == 0:
            return 0
        top = 2 if self.bit(*context, "first", k) else 3
        return (top << (k - 1)) + self.plain(k - 1) - 1

    def near(self, expected, *context):
        z = self.number(*context)
        return expected - (z + 1) // 2 if z % 2 else expected + z // 2


class Bits:
    """Output in deflate's order: the lowest bit first."""

    def __init__(self):
        self.whole, self.value, self.count = bytearray(), 0, 0

    def write(self, value, count):
        self.value, self.count = self.value | value << self.count, self.count + count
        while self.count >= 8:
            self.whole.append(self.value & 255)
            self.value, self.count = self.value >> 8, self.count - 8

    def pad(self, value):
        count = -self.count % 8
        self.write(within(value, 0, 2**count - 1), count)

    def write_symbols(self, symbols, *lengths):
        """Each symbol is (its alphabet, its number, the extra bits' value, their count)."""
        codes = [canonical_codes(alphabet) for alphabet in lengths]
        for alphabet, symbol, extra, count in symbols:
            require(symbol in codes[alphabet], "each symbol must have a code")
            self.write(*codes[alphabet][symbol])
            self.write(extra, count)


def write_blocks(output, tokens, corrections, flags):
    """The blocks of one portion ("Blocks")."""
    bit, number, text = corrections.bit, corrections.number, tokens.text
    previous = {True: 65535, False: 16383}  # by whether the block is stored
    for index in range(32768):
        kind = DYNAMIC if bit("dynamic") else FIXED if bit("fixed") else STORED
        stored, left = kind == STORED, len(text) - tokens.place
        if bit("to end"):
            count = left
        elif bit("same"):
            count = previous[stored]
        else:
            count = within(number("count"), 0, left)
            previous[stored] = count or previous[stored]
        if stored:
            padding, data = number("padding"), tokens.stored(within(count, 0, min(left, 65535)))
        else:
            symbols = [*tokens.symbols(count), (0, 256, 0, 0)]
            lengths, header = read_codes(corrections, symbols) if kind == DYNAMIC else (None, None)
        last = tokens.place == len(text) and bit("last")
        final = last and bit("final")
        no_header, no_end = index == 0 and flags & NO_HEADER, last and flags & NO_END
        require(not (stored and (no_header or no_end)), "a stored block must be whole")
        if not no_header:
            output.write(final | kind << 1, 3)
            if kind == DYNAMIC:
                write_header(output, lengths, *header)
        if stored:
            output.pad(padding)
            output.write(count | (count ^ 65535) << 16, 32)
            output.whole += data
        else:
            output.write_symbols(symbols[:-1] if no_end else symbols, *(lengths or FIXED_LENGTHS))
        if final and not no_end:
            output.pad(number("padding"))
        if last:
            return
    require(False, "a portion has at most 32,768 blocks")


def match_symbols(length, distance):
    """RFC 1951's tables: the symbols come in fours, or twos, for each number of extra bits."""
    value, count = length - 3, max((length - 3).bit_length() - 3, 0)
    symbol = 257 + 4 * count + (value >> count)
    yield (0, 285, 0, 0) if length == 258 else (0, symbol, value % 2**count, count)
    value, count = distance - 1, max((distance - 1).bit_length() - 2, 0)
    yield 1, 2 * count + (value >> count), value % 2**count, count


class Tokens:
    """Goes through the text, and corrects the predictions ("Tokens")."""

    def __init__(self, predictor, corrections, place):
        self.predictor, self.text, self.place = predictor, predictor.text, place
        self.bit, self.number, self.plain = corrections.bit, corrections.number, corrections.plain
        self.wary, self.missed, self.deferred = 0, False, None

    def stored(self, count):
        self.place, self.deferred = self.place + count, None
        return self.text[self.place - count : self.place]

    def symbols(self, count):
        """The symbols of a block of `count` tokens."""
        run = None  # how many hits the open run has left
        while count and self.place < len(self.text):
            here, following = self.predictor.predict(self.place, self.deferred)
            token, group = None if following else here, class_of(here, following)
            if self.wary:
                hit = self.bit("hit", self.missed, group)
                self.wary, self.missed = self.wary - 1, False
            else:
                if run is None:
                    calm = self.bit("calm")
                    run = count if calm else within(self.number("run"), 0, len(self.text))
                hit, run = run > 0, run - 1
            if hit:
                self.deferred = following
            else:
                self.wary, self.missed, self.deferred, run = 128, True, None, None
                m = token is not None
                token = None if m and self.bit("literal", group) else self.true_match(m)
            if token:
                within(token.length, 3, min(258, len(self.text) - self.place))
                within(token.distance, 1, self.place)
                self.predictor.pass_match(self.place, token.length)
                yield from match_symbols(*token)
            else:
                yield 0, self.text[self.place], 0, 0
            self.place, count = self.place + (token.length if token else 1), count - 1

    def true_match(self, m):
        predictor, place = self.predictor, self.place
        count = max(predictor.model.chain, 256)
        front = list(predictor.improvements(place, predictor.key_size - 1, count))
        rank = within(self.number("rank", m, min(len(front), 3)), 0, len(front))
        if rank == 0:
            return Match(3 + self.number("length"), 1 + self.plain(15))
        base, short = front[-rank], self.number("short", m, rank == 1)
        length, hops = base.length - short, self.number("hops", m, rank == 1 and short == 0)
        if hops < 2:
            return Match(length, base.distance if hops else 1 + self.plain(15))
        after = (other for other in predictor.candidates(place) if place - other > base.distance)
        wanted = self.text[place : place + length]
        fitting = [other for other in islice(after, 256) if self.text.startswith(wanted, other)]
        return Match(length, place - fitting[within(hops - 1, 1, len(fitting)) - 1])


# A node of a Huffman tree ("Codes"). A leaf has a symbol, and any other node has children.
Node = namedtuple("Node", "weight height symbol children")


def sift(heap, i):
    while (child := 2 * i) < len(heap):
        if child + 1 < len(heap) and heap[child + 1][:2] <= heap[child][:2]:
            child += 1
        if heap[i][:2] <= heap[child][:2]:
            break
        heap[i], heap[child], i = heap[child], heap[i], child


def predicted_lengths(symbols, size, limit):
    """The code lengths that zlib gives an alphabet of `size`, if these symbols are written."""
    counts = Counter(symbols)
    heap = [None] + [Node(counts[symbol], 0, symbol, ()) for symbol in sorted(counts)]
    while len(heap) < 3:
        highest = max((node.symbol for node in heap[1:]), default=-1)
        heap.append(Node(1, 0, highest + 1 if highest < 2 else 0, ()))
    for i in range((len(heap) - 1) // 2, 0, -1):
        sift(heap, i)
    taken = []
    while len(heap) > 2:
        a, heap[1] = heap[1], heap.pop()
        sift(heap, 1)
        b = heap[1]
        heap[1] = Node(a.weight + b.weight, max(a.height, b.height) + 1, None, (a, b))
        sift(heap, 1)
        taken += [node.symbol for node in (a, b) if not node.children]
    lengths, too_deep, pending = [0] * size, 0, [(heap[1], 0)]
    for node, depth in pending:
        too_deep += depth > limit
        pending += [(child, depth + 1) for child in node.children]
        if not node.children:
            lengths[node.symbol] = min(depth, limit)
    if too_deep:
        numbers = Counter(filter(None, lengths))
        for _ in range(too_deep // 2):
            length = max(length for length in range(limit) if numbers[length])
            numbers.update([length + 1] * 2)
            numbers.subtract([length, limit])
        for symbol, length in zip(taken, sorted(numbers.elements(), reverse=True)):
            lengths[symbol] = length
    return lengths


def used(lengths):
    """How many lengths are left without the zeros at the end."""
    return len(bytes(lengths).rstrip(b"\0"))


def predicted_item(lengths, at):
    """An item is a symbol of the precode and the number of lengths that it covers."""
    length, run = lengths[at], len(list(next(groupby(lengths[at:]))[1]))
    if run >= 3 and length == 0:
        return (17, run) if run <= 10 else (18, min(run, 138))
    if run >= 3 and at > 0 and lengths[at - 1] == length:
        return 16, min(run, 6)
    return length, 1


def read_items(corrections, literals, distances):
    """The header's items as symbols. With no corrections, they are the predicted ones."""
    both, at = literals + distances, 0
    while at < len(both):
        where = (literals, at) if at < len(literals) else (distances, at - len(literals))
        symbol, run = predicted_item(*where)
        if corrections and not corrections.bit("item", symbol in RUNS):
            choice = within(corrections.number("symbol"), 0, 3)
            symbol, run = 15 + choice if choice else both[at], 1
            if choice:
                run = RUNS[symbol][0] + corrections.plain(RUNS[symbol][1])
        shortest, count = RUNS.get(symbol, (1, 0))
        at = within(at + run, 0, len(both))
        yield 0, symbol, run - shortest, count


def read_codes(corrections, symbols):
    """The lengths that a dynamic block sends, and what `write_header` needs besides."""
    near, exact = corrections.near, corrections.bit("predicted")
    literals = predicted_lengths((s[1] for s in symbols if s[0] == 0), 288, 15)
    distances = predicted_lengths((s[1] for s in symbols if s[0] == 1), 32, 15)
    lengths = [literals[: used(literals)], distances[: used(distances)]]
    if not exact:
        literals = literals[: within(near(used(literals), "counts"), 257, 288)]
        distances = distances[: within(near(used(distances), "counts"), 1, 32)]
        parts = literals, distances
        lengths = [[within(near(e, "lengths", e > 0), 0, 15) for e in part] for part in parts]
    items = list(read_items(None if exact else corrections, *lengths))
    precode = predicted_lengths((item[1] for item in items), 19, 7)
    if not exact:
        precode = [within(near(e, "precode"), 0, 7) for e in precode]
    sent = max(used(precode[symbol] for symbol in PRECODE_ORDER), 4)
    if not exact:
        sent = within(near(sent, "counts"), 4, 19)
    return lengths, (items, precode, sent)


def write_header(output, lengths, items, precode, sent):
    output.write(len(lengths[0]) - 257 | (len(lengths[1]) - 1) << 5 | (sent - 4) << 10, 14)
    for symbol in PRECODE_ORDER[:sent]:
        output.write(precode[symbol], 3)
    output.write_symbols(items, precode)


def canonical_codes(lengths):
    """For each symbol with a length: its code, reversed as `Bits` wants it, and that length."""
    codes, code, before = {}, 0, 0
    for length, symbol in sorted((n, symbol) for symbol, n in enumerate(lengths) if n):
        code <<= length - before
        codes[symbol] = int(f"{code:0{length}b}"[::-1], 2), length
        code, before = code + 1, length
    return codes
