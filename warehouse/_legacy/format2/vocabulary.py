"""The words of statistical offices, by what they mean. `words.said` looks them up without case or accents.

A word that is not here is never guessed at: it is named to the user.
"""

# A key lists the tags that its words give. A word that ends in * stands for all that begin so.
WORDS = {
    "age": "age ages aged acy agegroup agegrp alter altersjahr* altersgruppe* altersklasse* edad edades età idade "
    "leeftijd* ålder åldersgrupp alder ikä wiek věk vek kor életkor yaş vanus amžius vecums starost vârsta aldur "
    "возраст вік ηλικία 年齢 年龄 연령 나이",
    "year": "year years yr yrs y time date jahr jahre jahren berichtsjahr kalenderjahr année années annee "
    "ans año años anno anni jaar jaren år aar vuosi rok roku lat lata let év yıl aasta metai gads leto godina anul tid "
    "год года лет рік έτος 年 年次 年份 歳 岁 연도 시점 세 년",
    "year period": "calendar period periods periode perioden periodo",
    "rate": "rate rates ziffer* taux tasa tasas tasso tassi quozient* taxa taxas współczynnik* míra míry "
    "коэффициент* 率 율",
    "rate fertility": "asfr asfrs fx fertility fert fertilität* fruchtbarkeit* geburtenziffer* geburtenrate* fécondité "
    "fecundidad fecundidade fecondità vruchtbaarheid* fruktsamhet* fruktbarhet* fertilitet* hedelmällisyys* płodno* "
    "plodnost* termékenység* doğurganlık рождаемост* 出生率 生育率 출산율",
    "births": "births livebirths geburten lebendgeburten lebendgeborene geborene naissances nacimientos nacidos nati "
    "nascite nascimentos nascidos nados geboorten levendgeborenen födda fødte levendefødte syntyneet urodzenia "
    "narození élveszületés* родившиеся родившихся 出生数 출생아수",
    "birth": "birth born geburt naissance nacimiento nascita nascimento geboorte childbirth childbearing delivery",
    "child": "child children baby kind kinder kindes enfant enfants hijo hijos figlio figli filho barn barnet barnets "
    "dziecko dítě",
    "women": "women woman womens female females frauen frau weiblich femmes femme féminin féminine mujeres mujer "
    "femenina femenino donne femmine femminile mulheres feminino vrouwen kvinnor kvinner kvinder naiset kobiety kobiet "
    "ženy žen nők kadın женщины женщин 女性 女 여자",
    "mother": "mother mothers maternal mutter mütter mère mères madre madres mãe moeder moderns moders mors äidin "
    "matki matky anya матери 母 모",
    "male": "men mens male males father fathers paternal paternity männer männlich* vater vaters väter hommes homme "
    "masculin* père pères hombres hombre varones padre uomini maschi maschile homens pai mannen vader faderns fars "
    "menn mænd miehet isän mężczy* ojca muži mužů otce férfi* erkek мужчин* отца 男性 男 父 남자",
    "male child": "boys jungen knaben garçons niños pojkar gutter jongens",
    "women child": "girls mädchen filles niñas flickor jenter meisjes",
    "population": "population populations pop bevölkerung einwohner población popolazione população bevolking "
    "befolkning folkmängd folketal väestö ludność obyvatel* население 人口 인구",
    "exposure": "exposure exposures expos personyears risk medelfolkmängd",
    "country": "country countries cntry cntr ctry nation land staat pays país paese kraj země maa ország страна",
    "region": "region regions regional state states province provinces provincia provincie county district "
    "municipality prefecture canton kanton city town bundesland länder kreis landkreis bezirk regierungsbezirk "
    "gemeinde stadt département departamento commune comunidad ccaa municipio estado entidad regione comune região "
    "regio gemeente län kommun kommune fylke landsdel maakunta kunta województwo voivodeship voivodship powiat okres "
    "megye județ oblast область регион governorate borough parish authority subregion subnational nuts emirate "
    "都道府県 地区 시도",
    "place": "area areas geo geography geographic geographical location place territory territorio gebiet zone zona "
    "territoire entity lieu alue",
    "code": "code codes id iso fips geoid kod codigo codice schlüssel",
    "name": "name names label nom nombre nome naam namn navn nazwa název",
    "total": "total totals all both sum overall insgesamt gesamt summe zusammen alle ensemble tous toutes totale "
    "totales todos todas ambos ambas beide totaal totalt samtliga yhteensä ogółem razem celkem összesen "
    "toplam всего итого "
    "総数 合計 合计 계 합계",
    "tfr": "tfr icf isf tft",
    "order": "order orders parity birthorder ord rang rank ordnung* geburtenfolge geburtsfolge parität orden ordine "
    "ordem rangnummer paritet ordningsnummer kolejność pořadí 出生順位",
    "cohort": "cohort cohorts kohorte* kohort geburtsjahrgang* geburtsjahrgänge jahrgang geburtsjahr génération "
    "générations generación generazione cohorte cohortes coorte geboortejaar födelseår fødselsår syntymävuosi kohorta",
    "reached": "ardy reached reach attained atteint atteints erreicht* alcanzada raggiunta uppnådd bereikte "
    "geburtsjahrmethode geburtsjahresmethode dosažený",
    "completed": "completed complet révolu révolus vollendet* cumplida cumplidos compiuta compiuti dokončený",
    "sex": "sex sexes gender geschlecht sexe sexo sesso geslacht kön kjønn køn sukupuoli płeć pohlaví пол 性別 성별",
    "value": "value values val obs observation wert werte valeur valor valore waarde värde verdi hodnota "
    "wartość значение",
    "count": "number numbers count counts n nr anzahl número numero aantal antal antall liczba počet persons число",
    "measure": "measure indicator indicators indic variable series statistic item unit units einheit merkmal "
    "indicateur indicador indicatore type definition def concept basis contents tabellinnehåll",
    "status": "status flag flags",
    "status variant": "variant variante scenario szenario",
    "source": "source sources quelle fuente fonte bron källa kilde lähde źródło zdroj источник",
    "remark": "note notes remark remarks comment comments footnote footnotes description anmerkung* bemerkung* "
    "hinweis fußnote* remarque* nota notas opmerking* uwagi poznámka",
    "harmless": "lower upper ci lcl ucl se sd error confidence open dataflow structure action freq frequency decimals "
    "update updated modified downloaded extracted version release dataset database file row index unnamed "
    "continent capital language compiler conf provider author",
    "subgroup origin": "origin",
    "subgroup": "citizenship nationality ethnicity ethnic race education religion marital residence nativity "
    "background income staatsangehörigkeit nationalität familienstand bildung* nationalité nacionalidad cittadinanza "
    "herkomst bakgrund",
    "part": "married unmarried wedlock nonmarital extramarital foreign foreigner foreigners native natives nationals "
    "citizens immigrant immigrants migrants urban rural hispanic indigenous aboriginal maori black white graduates "
    "ehelich* nichtehelich* verheiratet* ausländer* ausländisch* étrangères mariées extranjeras casadas straniere "
    "utrikes inrikes miasta wieś",
    "other": "death deaths mortality mx qx abortion abortions stillbirth stillbirths marriage marriages divorce "
    "divorces conception conceptions pregnancy pregnancies migration unemployment employment sterbe* gestorbene "
    "eheschließung* décès mortalité mariages avortement* defunciones mortalidad abortos decessi döda",
    "cumulative": "cumulative cumulated cumul* kumul* acumulad*",
    "share": "pasfr distribution share shares proportion anteil verteilung répartition",
    "percent": "percent percentage prozent",
    "thousands": "thousand thousands tausend milliers miles migliaia tys",
    "projected": "projected projection projections proj forecast forecasts predicted assumption assumptions "
    "prognos* prognoz* vorausberechn* projektion* projeté* prévision* proyecci* proyectad* projeç* prevision* "
    "proiezion* framskriv* fremskriv* ennuste прогноз* 推計 추계",
    "scenario": "medium median high low middle main principal constant baseline mittel mittlere hoch niedrig",
    "observed": "observed actual historical history registered final definitive normal endgültig* beobachtet* "
    "observé* définitif* observad* definitiv*",
    "provisional": "provisional preliminary prelim prov vorläufig* provisoire* provisionales provvisori* provisóri* "
    "voorlopig* preliminär* foreløpig* foreløbig* ennakko* wstępne předběžn*",
    "estimated": "estimated estimate estimates est imputed geschätzt* schätzung estimé* estimad* stima stimat*",
    "break": "break bruch zeitreihenbruch rupture ruptura",
    "unknown": "unknown unk unspecified unstated unbekannt inconnu* desconocid* ignorad* onbekend okänd ukjent "
    "nieustalon* nezjištěn* 不詳",
    "aside": "not no without except excluding excludes excluded including includes included see also unlike rather "
    "another separate separately elsewhere together combined "
    "ohne nicht einschließlich siehe hors sauf compris voir sin excepto incluye",
    "under": "under below less younger lt unter jünger weniger moins menos menor menores meno onder jonger yngre "
    "mniej poniżej méně до моложе 未満 미만",
    "over": "over above older more plus p higher later gt über mehr más più oltre mais ouder meer äldre eldre "
    "över więcej více старше 以上 이상",
    "inclusive": "le ge up upto bis hasta fino 以下 이하",
    "sheet": "sheet tabelle tabellenblatt feuil feuille hoja foglio planilha folha blad ark arkusz list лист table "
    "tab tableau tabla tavola tabell tabel figure data daten données datos dati pivot summary chart export output "
    "results old new raw long wide tidy",
    "filler": "a an the of by at in on and or to for as per with from is are than s specific single group groups class "
    "five live mean average mid midyear resident ref reference lexis square squares simulated during last birthday "
    "classe classi klasse tranche grp cat category band bracket range interval start giving when who cal calc "
    "dans pendant durante nel nell "
    "während gedurende each only annual statistic* statistis* office bureau institute national central department "
    "der die das des dem den nach im und oder von bei je als pro altersspezifisch* de du la les l d par "
    "et ou à au vivantes vivants groupe selon moyenne del el los las por o e según específic* vivos grupo di della "
    "specifici vivi da do van naar en of efter och eller og vid levande wg według i w podle żywe živě и по 別 の 별",
}

ORDINALS = (
    "first erste* premier* première* primer primero* primera* primo primi primeir* eerste första første pierwsz* první",
    "second zweite* deuxième* segundo* secondo secondi tweede andra drugie druhé",
    "third dritte* troisième* tercer* terzo terzi derde tredje trzecie třetí",
    "fourth vierte* quatrième* cuarto* quarto vierde fjärde czwarte čtvrté",
    "fifth fünfte* cinquième* quinto* vijfde femte",
    "sixth sechste*",
    "seventh siebte*",
    "eighth",
)

# Patterns on text without case, accents or punctuation. They are taken out before the words are looked up.
_AGE = r"(age|aged|alter|edad|eta|idade|leeftijd|alder|wiek|vek|ika)"
_MOTHER = r"(mothers?|womans?|womens?|maternal)"
PHRASES = {
    "reached age": rf"{_AGE}( \w+){{0,5}} (end of (the )?(calendar )?year|year end|"
    r"31 (st )?(de )?(12|de[czs]\w*|dic\w+)|december 31|jahresende|ende des jahres|"
    r"fin de? (l )?an\w+|final del ano|fine anno|arets (slut|utgang|udgang)\w*)",
    "reached": r"vertical parallelograms?|difference de millesimes?|"
    r"(calendar )?year (minus|less)( \w+){0,3} birth( year)?|"
    r"(differen\w+ (between|zwischen|entre)|berichtsjahr minus)( \w+){1,8} (of birth|birth year|geburtsjahr|naissance)",
    "over": r"(und|oder) alter",
    "completed": r"last birthday",
    "harmless": r"(mean|median|average) age( \w+){0,3} (first )?(birth|childbearing)|(mean|median|average) age|"
    r"income group",
    "filler": r"horizontal parallelograms?|first (release|results|published)|"
    r"mid year|human (fertility|mortality) (database|collection)|of (usual )?residence",
    "year": r"year of (the )?child(s)? birth|child(s)? (year of birth|birth year)|year of birth of (the )?child|"
    r"geburtsjahr des kindes|year of (occurrence|registration)",
    "cohort year": rf"years? of (the )?{_MOTHER} birth|{_MOTHER} (years? of birth|birth years?)|{_MOTHER} born in|"
    r"years? of birth of (the )?(mother|wom[ae]n)s?|"
    r"(annee de naissance|ano de nacimiento|anno di nascita) \w+ (la )?m\w+",
    "born year": r"years? (of )?birth|(?<!at )birth years?|year born|"
    r"annee de naissance|ano de nacimiento|anno di nascita",
    "tfr": r"total (period )?fertility( rates?)?|zusammengefasste \w+|indicateur conjoncturel( de fecondite)?|"
    r"summerad fruktsamhet",
    "total all_orders": r"all (birth )?orders|all parities|tous rangs",
    "exposure": r"(person|woman) years",
    "aside": r"other (file|table|sheet)s?",
    "subgroup": r"(country|place|region|state) of (birth|origin)|(estado|etat) civil",
    "part": r"(foreign|native|uk|us) born|born abroad|marital (fertility|births)",
    "unknown": r"not (stated|known|specified|reported)|ohne angabe|no consta|non (declare|indicat)\w*",
    "male": r"per man",
}
