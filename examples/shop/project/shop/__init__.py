"""Translated from apl by apl2py."""

import aplrt as apl

from . import pricing
from . import reports as reports

apl_scope = apl.Scope(globals())

# each product's name and price
CATALOGUE = apl.stack(
    apl.vector("bolt", 0.12), apl.vector("bracket", 2.4), apl.vector("hinge", 5.75)
)


class Order(apl.Object, home=globals()):
    """What one customer has asked for"""

    Customer = apl.Field()
    __products = apl.Field()
    __quantities = apl.Field(apl.vector())

    @apl.constructor
    def __open(self, name):
        self.Customer = name

    def Add(self, quantity, product):
        if apl.any_holds(
            apl.logical_not(
                apl.member(apl.enclose(product), apl.index(CATALOGUE, ..., 1))
            )
        ):
            apl.signal_message("no such product", 11)
        self.__products = apl.append(self.__products, apl.enclose(product))
        self.__quantities = apl.append(self.__quantities, quantity)

    def __get_Lines(self):
        """A row for each product: its name, quantity and cost"""
        return apl.concatenate(
            self.__products,
            self.__quantities,
            apl.table(pricing.Cost(self.__quantities, self.__products)),
        )

    Lines = apl.Property(get=__get_Lines)

    @staticmethod
    def apl_initialise():
        """The statements of the script."""
        Order.__products = apl.reshape(0, apl.enclose(""))


Order.apl_initialise()

# apl2py lines: "CATALOGUE.apla" 11:1 16:0 "Order.aplc" 19:4 20:5 21:6 23:8 25:11 27:14 28:16 34:17 35:18 37:23 39:25 45:21 50:5
# apl2py checksum: 421122ad7aeaba42
