# Prints the way from one absolute folder to another: awk -f relative-path.awk FROM TO
function steps_of(path, steps,    parts, total, count, i) {
    total = split(path, parts, "/")
    for (i = 1; i <= total; i++)
        if (parts[i] != "" && parts[i] != ".")
            steps[++count] = parts[i]
    return count + 0
}

BEGIN {
    from_count = steps_of(ARGV[1], from)
    to_count = steps_of(ARGV[2], to)
    for (shared = 0; shared < from_count && from[shared + 1] == to[shared + 1]; shared++)
        continue
    for (i = shared; i < from_count; i++)
        way = way "/.."
    for (i = shared + 1; i <= to_count; i++)
        way = way "/" to[i]
    print way == "" ? "." : substr(way, 2)
}
