"""Run by LibreOffice's Python: opens a workbook with its links allowed, and saves it calculated."""

import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.document.UpdateDocMode import FULL_UPDATE

pipe, source, target = sys.argv[1:]
local = uno.getComponentContext()
resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
for _ in range(600):
    try:
        office = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager")
        break
    except NoConnectException:
        time.sleep(0.1)
desktop = office.createInstance("com.sun.star.frame.Desktop")
try:
    links = PropertyValue(Name="UpdateDocMode", Value=FULL_UPDATE)
    book = desktop.loadComponentFromURL(source, "_blank", 0, (links,))
    book.calculateAll()
    book.storeToURL(target, (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),))
    book.close(True)
finally:
    desktop.terminate()
