"""Rows of cells as the bytes of a text file or a workbook."""

import io

import openpyxl


def text(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(file)
    return file.getvalue()
