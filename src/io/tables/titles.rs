//! What people call the columns of their tables, and the kinds of site.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Title {
    From,
    To,
    Name,
    Type,
    Product,
    Size,
    UnitCost,
    FixedCost,
    Capacity,
    Minimum,
    TruckSize,
    TruckCost,
    Distance,
    Supply,
    Demand,
    Quantity,
    OpeningCost,
    HandlingCost,
    ShortageCost,
    SingleSource,
    Latitude,
    Longitude,
    Total,
    /// The top left cell of a tableau.
    Corner,
    /// A column of periods, which the model cannot tell apart.
    Period,
    /// A column whose numbers only identify something.
    Label,
}

/// A title, and the others that mean the same. Each of those is one word of a list, with no space in it.
pub struct Words {
    pub name: &'static str,
    pub synonyms: &'static str,
    /// Vague titles count only where nothing better stands beside them.
    pub vague: &'static str,
}

/// What the tables can say of a lane in numbers.
pub const OF_LANES: [Title; 7] = {
    use Title::*;
    [UnitCost, FixedCost, Capacity, Minimum, TruckSize, TruckCost, Distance]
};
/// What they can say of a site. A yes is the number 1.
pub const OF_SITES: [Title; 10] = {
    use Title::*;
    [
        Supply,
        Demand,
        Capacity,
        OpeningCost,
        Minimum,
        HandlingCost,
        ShortageCost,
        SingleSource,
        Latitude,
        Longitude,
    ]
};

impl Title {
    pub fn name(self) -> &'static str {
        self.words().name
    }

    pub fn words(self) -> Words {
        let (name, synonyms, vague) = match self {
            Self::From => {
                ("from", "source origin shipfrom src orig", "start tail plant factory supplier sender")
            }
            Self::To => (
                "to",
                "destination sink target shipto dest dst",
                "end head customer market receiver client store retailer",
            ),
            Self::Name => ("name", "site node location", "place city town facility id"),
            Self::Type => ("type", "kind role sitetype nodetype locationtype facilitytype", "category"),
            Self::Product => ("product", "products commodity sku", "item material good goods"),
            Self::Size => ("size", "sizes sitesize plantsize option variant", "level"),
            Self::UnitCost => (
                "unit cost",
                "unitcosts variablecost variablecosts varcost varcosts costperunit costsperunit costunit perunitcost \
                 unitprice unitshippingcost unittransportcost",
                "cost costs rate rates variable unit perunit shippingcost shippingcosts transportcost transportcosts \
                 transportationcost transportationcosts freight freightcost freightcosts deliverycost deliverycosts",
            ),
            Self::FixedCost => (
                "fixed cost",
                "fixedcosts fixedcharge fixedcharges fixcost fixcosts costfixed setupcost setupcosts openingcost fixedfee",
                "fixed charge setup",
            ),
            Self::Capacity => (
                "capacity",
                "cap capacities maxcapacity maximumcapacity maxflow maxamount maxquantity maxload upperbound \
                 productioncapacity supplycapacity throughputcapacity maxthroughput",
                "max maximum limit throughput",
            ),
            Self::Minimum => (
                "minimum",
                "minflow minamount minquantity minload minimumflow minimumload lowerbound moq minthroughput \
                 minimumthroughput minproduction minimumproduction",
                "min",
            ),
            Self::TruckSize => {
                ("truck size", "truckcapacity vehiclecapacity vehiclesize loadsize unitspertruck", "")
            }
            Self::TruckCost => (
                "truck cost",
                "truckcosts costpertruck costperload costpertrip costpervehicle vehiclecost tripcost truckcharge",
                "",
            ),
            Self::Distance => ("distance", "distances distancekm distancemiles distancemi dist km miles", ""),
            Self::Supply => {
                ("supply", "supplies totalsupply available availability maxsupply", "production stock")
            }
            Self::Demand => {
                ("demand", "demands totaldemand required requirement requirements dmd", "need needs orders")
            }
            Self::Quantity => ("quantity", "qty amount", "volume value units"),
            Self::OpeningCost => (
                "opening cost",
                "openingcosts opencost costtoopen fixedcost fixedcosts fixedcharge fixedcharges fixcost fixcosts \
                 costfixed setupcost setupcosts fixedfee fixedopeningcost buildcost buildingcost",
                "fixed setup",
            ),
            Self::HandlingCost => (
                "handling cost",
                "handlingcosts handlingfee productioncost productioncosts processingcost throughputcost unitcost \
                 unitcosts variablecost variablecosts varcost costperunit costsperunit perunitcost",
                "handling",
            ),
            Self::ShortageCost => (
                "shortage cost",
                "shortagecosts shortagepenalty penaltycost unmetcost unmetdemandcost lostsalescost stockoutcost",
                "penalty",
            ),
            Self::SingleSource => ("single source", "singlesourcing singlesourced solesource", ""),
            Self::Latitude => ("latitude", "lat", ""),
            Self::Longitude => ("longitude", "lon lng long", ""),
            Self::Total => (
                "total",
                "totals sum grandtotal totalshipped totalreceived totalcost subtotal totaldemand totalsupply totalcapacity",
                "",
            ),
            Self::Corner => ("from/to", "tofrom from sourcesink sourcedestination origindestination", ""),
            Self::Period => ("period", "periods", ""),
            Self::Label => (
                "id",
                "no nr index row unnamed0 laneid siteid code zip zipcode postcode postalcode phone latitude \
                 longitude lat lon lng long",
                "",
            ),
        };
        Words { name, synonyms, vague }
    }

    /// Whether its cells are names, and not numbers.
    pub fn holds_names(self) -> bool {
        matches!(self, Self::From | Self::To | Self::Name | Self::Type | Self::Product | Self::Size)
    }
}

/// A site's stage in the network, as its type or the title of its table states it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Source,
    Depot,
    Sink,
}

impl Role {
    /// The role that a word in lower case names, also in the plural.
    pub fn of_word(word: &str) -> Option<Self> {
        const WORDS: [(Role, &str); 3] = [
            (
                Role::Source,
                "plant factory factories supplier source origin producer manufacturer mill vendor",
            ),
            (
                Role::Depot,
                "depot warehouse dc hub transshipment transhipment transit distribution crossdock intermediate",
            ),
            (Role::Sink, "customer client market store destination sink retailer consumer shop"),
        ];
        let is_in =
            |list: &str| list.split(' ').any(|own| own == word || Some(own) == word.strip_suffix('s'));
        WORDS.into_iter().find(|(_, list)| is_in(list)).map(|(role, _)| role)
    }
}
