# One public record for each work of an invented library, from four systems that link to each other.
datasets: [archive, books, scans, pictures]
links:
  - {from: books.archiveId, to: archive}
  - {from: books.pictureIds, to: pictures}
  - {from: scans.bookId, to: books}

# The archive's record leads, and otherwise the book's. The others' ids redirect to it.
target: [archive, books, pictures, scans]
identity: first
redirects: true

# Two books that show the same picture stay two works.
one_per_dataset: [books]

# A scan whose book has not arrived is not shown.
publish: [archive, books, pictures]

stamps: [numberOfSources, version, modifiedAt]

strategy: priority
priorities:
  # The title and the rest are the target's alone, even where it has none.
  "*": {from: [target]}

  identifiers: {from: [target, books, pictures], pick: union, by: value}

  items:
    # A book with one copy is what was scanned, so the shelf and the scan are one item.
    when: [eq, [count, books.items], 1]
    from: [books, scans]
    pick: union
    key: "*"
    # The archive's items are only stubs.
    otherwise: {from: [archive, books, scans, pictures], pick: union, where: [neq, _.kind, stub]}

  thumbnail:
    from: [scans, pictures]
    unless:
      - [in, restricted, scans.items.locations.access]
      - [in, restricted, pictures.items.locations.access]
