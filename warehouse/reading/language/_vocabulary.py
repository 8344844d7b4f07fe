"""The words of statistical offices, by what they mean. `parse_label` looks them up without case or accents.

A word that is not here is never guessed at: it is named to the user.
"""

# A key lists the tags that its words give. A word that ends in * stands for all that begin so.
WORDS = {
    "age": "age ages aged acy agegroup agegrp alter altersjahr* altersgruppe* altersklasse* edad edades età idade "
    "leeftijd* ålder åldersgrupp alder ikä wiek věk vek kor életkor yaş vanus amžius vecums starost vârsta aldur "
    "возраст вік ηλικία 年齢 年龄 연령 나이 alders aldersklass* åldersklass* ålders ikäryhmä ikäluokka iän vanuserühm "
    "vanusrühm vanuse vecuma vecumā amžiaus wieku věku věkov* veku korcsoport* életkora korév* éves starosti "
    "starostn* vârste vârstei yaşı yaşa aldri aldurs* etaria* etário возраста возрасте возрастн* възраст* віку віком "
    "старост ηλικίας ηλικιών 年齡",
    "year": "year years yr yrs y time date jahr jahre jahren berichtsjahr kalenderjahr année années annee ans año "
    "años anno anni jaar jaren år aar vuosi rok roku lat lata let év yıl aasta metai gads leto godina anul tid год "
    "года лет рік έτος 年 年次 年份 歳 岁 연도 시점 세 년 jahres jahrs stichtag zeit zeitraum års året vuotta vuoden "
    "vuotiaat aastat aastased gadi gadu metų roky rokov roki évek yıllar yılı godine ani годы году годам година "
    "години роки років ετών έτη 歲 年度 年別 民國 년도 時間軸 tlist",
    "year period": "calendar period periods periode perioden periodo",
    "rate": "rate rates ziffer* taux tasa tasas tasso tassi quozient* taxa taxas współczynnik* míra míry коэффициент* "
    "率 율 hızı hızları oranı kordaja* koeficient* rodiklis rodikliai arányszám* stopa stope stopnja stopnje rata "
    "ratele miera kvotient* коефициент* коефіцієнт* ποσοστό δείκτης",
    "rate fertility": "asfr asfrs fx fertility fert fertilität* fruchtbarkeit* geburtenziffer* geburtenrate* "
    "fécondité fecundidad fecundidade fecondità vruchtbaarheid* fruktsamhet* fruktbarhet* fertilitet* hedelmällisyys* "
    "płodno* plodnost* termékenység* doğurganlık рождаемост* 出生率 生育率 출산율 födelsetal frjósemi* fæðingartíðni "
    "sündimus* vanuskordaja* dzimstīb* gimstamum* rodnost* natalidade плодовитост* народжуван* γονιμότητας",
    "births": "births livebirths geburten lebendgeburten lebendgeborene geborene naissances nacimientos nacidos nati "
    "nascite nascimentos nascidos nados geboorten geboren levendgeborenen födda fødte levendefødte syntyneet urodzenia "
    "narození élveszületés* родившиеся родившихся 出生数 출생아수 födslar födelser fødsler fødde levendefødsler "
    "syntyneitä syntyneiden fæddir fædd fæðingar sünnid elussünnid elussündinud sündinud dzimušie dzimušo gimusieji "
    "gimusių gimusiųjų urodzeń narozených narodení živonaroz* živonarod* születések živorojeni živorođen* rođeni "
    "născuți nașteri doğumlar nacidas nadosvivos geborenen geboortes родившимися рождений живородени народжені "
    "живонароджені γεννήσεις 出生數 出生人數 出生人数 活產 출생아",
    "birth": "birth born geburt naissance nacimiento nascita nascimento geboorte childbirth childbearing delivery "
    "doğum fødsel födelse nacimento bevalling рождения",
    "child": "child children baby kind kinder kindes enfant enfants hijo hijos figlio figli filho barn barnet barnets "
    "dziecko dítě lapsen lapse lapsi barns barnið dziecka dítěte dieťaťa gyermek bērna vaiko otroka copilului çocuğun "
    "kinderen bebeğin nacido nato ребенка 嬰兒",
    "women": "women woman womens female females frauen frau weiblich femmes femme féminin féminine mujeres mujer "
    "femenina femenino donne femmine femminile mulheres feminino vrouwen kvinnor kvinner kvinder naiset kobiety "
    "kobiet ženy žen nők kadın женщины женщин 女性 女 여자 kvinna kvinnors kvinne kvinners kvinde kvinders kvinnans "
    "kvinnens konur kvenna naisten naista naised naise naist sievietes sieviešu moterys moterų žena žien ženske žensk "
    "žene nőre femei kadınlar donna mulher vrouw weibliche* жени жінки жінок γυναίκες γυναικών 婦女 妇女 女子 여성",
    "mother": "mother mothers maternal mutter mütter mère mères madre madres mãe moeder moderns moders mors äidin "
    "matki matky anya матери 母 모 moderens moren morens modern mödrar mødre äiti äidit móður mæðra mātes motinos "
    "matek matere majke anyja mamei annenin müttern moeders mães мать матерей майката матері μητέρας 母親 母亲 生母 "
    "산모 모의",
    "male": "men mens male males father fathers paternal paternity männer männlich* vater vaters väter hommes homme "
    "masculin* père pères hombres hombre varones padre uomini maschi maschile homens pai mannen vader faderns fars "
    "menn mænd miehet isän mężczy* ojca muži mužů otce férfi* erkek мужчин* отца 男性 男 父 남자 mannens mäns menns "
    "mænds faderens farens isä miesten karlar karla föður feðra mehed meeste vīrieši tēva vyrai tėvo ojców otců očeta "
    "moški muškarci apja bărbați tatălui babanın erkekler vätern padri мужской мъже чоловіки άνδρες πατέρα 男子 父親 "
    "父亲 生父 남성 mann mand 부의",
    "male child": "boys jungen knaben garçons niños pojkar gutter jongens drenge pojat drengir poisid zēni berniukai "
    "chłopcy chlapci fiúk dečki băieți meninos bambini мальчики 男嬰 남아",
    "women child": "girls mädchen filles niñas flickor jenter meisjes piger tytöt stúlkur tüdrukud meitenes mergaitės "
    "dziewczęta dívky dievčatá lányok deklice meninas bambine девочки 女嬰 여아",
    "population": "population populations pop bevölkerung einwohner población popolazione população bevolking "
    "befolkning folkmängd folketal väestö ludność obyvatel* население 人口 인구 befolkningen folkemengde folkemengd "
    "väkiluku mannfjöldi rahvaarv rahvastik iedzīvotāj* gyventoj* ludności népesség prebivalstvo prebivalci "
    "stanovništvo populație populația nüfus wohnbevölkerung bevölkerungsstand inwoners residenti населения населення "
    "πληθυσμός",
    "exposure": "exposure exposures expos personyears risk medelfolkmängd middelfolkemengde middelfolketal "
    "keskiväkiluku meðalmannfjöldi aastakeskmine durchschnittsbevölkerung jahresdurchschnittsbevölkerung",
    "country": "country countries cntry cntr ctry nation land staat pays país paese kraj země maa ország страна riik "
    "valsts šalis država ülke țara 国家 國家 국가",
    "region": "region regions regional state states province provinces provincia provincie county district "
    "municipality prefecture canton kanton city town bundesland länder kreis landkreis bezirk regierungsbezirk "
    "gemeinde stadt département departamento commune comunidad ccaa municipio estado entidad regione comune região "
    "regio gemeente län kommun kommune fylke landsdel maakunta kunta województwo voivodeship voivodship powiat okres "
    "megye județ oblast область регион governorate borough parish authority subregion subnational nuts emirate "
    "都道府県 地区 시도 regionen regioner regiones regioni regiony regiões regiunea regija regionas reģions "
    "bundesländer kreise kantone cantons provincias comunidades autónoma autónomas municipios municipalities counties "
    "districts prefectures federação concelho amt område landshluti sveitarfélag maakond haldusüksus apskritis "
    "savivaldybė novads województwa kraje vármegye občina županija bölge iller субъект области περιφέρεια 縣市 區域 "
    "地區 地域 省份 시군구 행정구역",
    "place": "area areas geo geography geographic geographical location place territory territorio gebiet zone zona "
    "territoire entity lieu alue territorial territorium území územie terület teritorija localidade gebieden "
    "территория",
    "code": "code codes id iso fips geoid kod codigo codice schlüssel",
    "name": "name names label nom nombre nome naam namn navn nazwa název",
    "total": "total totals all both sum overall insgesamt gesamt summe zusammen alle ensemble tous toutes totale "
    "totales todos todas ambos ambas beide totaal totalt samtliga yhteensä ogółem razem celkem összesen toplam всего "
    "итого 総数 合計 合计 계 합계 gesamtzahl totali totais totaux totalen totala samlet samlede samtals alls kaikki "
    "kokku kopā pavisam viso spolu úhrnem összes együtt skupaj ukupno ambele geral båda begge molemmat beiden genel "
    "общо усього всього σύνολο 總計 总计 總數 总数 総計 小計 전체 총계 소계 tot 전국 全国 全國",
    "tfr": "tfr icf isf tft tgfr tfh kokonaishedelmällisyysluku gesamtfertilitätsrate gesamtfruchtbarkeitsrate "
    "合計特殊出生率 合計出生率 總生育率 总和生育率 總和生育率 합계출산율 tpfr",
    "order": "order orders parity birthorder ord rang rank ordnung* geburtenfolge geburtsfolge parität orden ordine "
    "ordem rangnummer paritet ordningsnummer kolejność pořadí 出生順位 järjestysluku sünnijärjekord "
    "sünnijärjekorranumber kolejności poradie sorrend* sırası rangul lebendgeburtenfolge volgorde очередности 胎次 "
    "孩次 출산순위",
    "cohort": "cohort cohorts kohorte* kohort geburtsjahrgang* geburtsjahrgänge jahrgang geburtsjahr génération "
    "générations generación generazione cohorte cohortes coorte geboortejaar födelseår fødselsår syntymävuosi kohorta "
    "kohortti årskull fødselskull fødselsårgang fæðingarár sünniaasta generace rocznik 出生コーホート",
    "reached": "ardy reached reach attained atteint atteints erreicht* alcanzada raggiunta uppnådd bereikte "
    "geburtsjahrmethode geburtsjahresmethode dosažený",
    "completed": "completed complet révolu révolus vollendet* cumplida cumplidos compiuta compiuti dokončený",
    "sex": "sex sexes gender geschlecht sexe sexo sesso geslacht kön kjønn køn sukupuoli płeć pohlaví пол 性別 성별 "
    "kyn sugu dzimums lytis pohlavie spol cinsiyet cinsiyeti sexos стать φύλο 性别 parent",
    "value": "value values val obs observation wert werte valeur valor valore waarde värde verdi hodnota wartość "
    "значение waarden arvo gildi väärtus vērtība reikšmė érték vrednost valoare değer osservazione 値 값 indhold",
    "count": "number numbers count counts n nr anzahl número numero aantal antal antall liczba počet persons число "
    "lukumäärä fjöldi arv skaits skaičius száma število broj număr sayısı sayı personer personen personas pessoas "
    "osoby количество 件数",
    "measure": "measure indicator indicators indic variable series statistic item unit units einheit merkmal "
    "indicateur indicador indicatore type definition def concept basis contents tabellinnehåll tiedot "
    "statistikkvariabel näitaja rādītāji ukazatel wskaźnik mutató variável onderwerp onderwerpen enhed enhet eining "
    "unidad unidade unité jednostka показатель 項目 単位 單位 单位 항목 단위 information characteristic "
    "characteristics uom attribute ausprägung auspraegung level 表章項目",
    "status": "status flag flags",
    "status variant": "variant variante scenario szenario",
    "source": "source sources quelle fuente fonte bron källa kilde lähde źródło zdroj источник lähteet heimild "
    "allikas avots šaltinis forrás kaynak sursa 資料 출처",
    "remark": "note notes remark remarks comment comments footnote footnotes description anmerkung* bemerkung* "
    "hinweis fußnote* remarque* nota notas opmerking* uwagi poznámka anmärkning* merknad* fotnot* huomautus märkus "
    "megjegyzés примечани* 주석 annotation lecture caveats 說明",
    "harmless": "lower upper ci lcl ucl se sd error confidence open dataflow structure action freq frequency decimals "
    "update updated modified downloaded extracted version release dataset database file row index unnamed continent "
    "capital language compiler conf provider author reliability change method quality analyst contact owner",
    "subgroup origin": "origin",
    "subgroup": "citizenship nationality ethnicity ethnic race education religion marital residence nativity "
    "background income staatsangehörigkeit nationalität familienstand bildung* nationalité nacionalidad cittadinanza "
    "herkomst bakgrund medborgarskap statsborgerskap statsborgerskab landbakgrunn innvandr* födelseland fødeland "
    "syntyperä kansalaisuus rahvus obywatelstwo wykształcenie vzdělání civilstånd sivilstand siviilisääty utbildning* "
    "utdanning* uddannelse* koulutus* migratieachtergrond legitimität escolaridade",
    "part": "married unmarried wedlock nonmarital extramarital foreign foreigner foreigners native natives nationals "
    "citizens immigrant immigrants migrants urban rural hispanic indigenous aboriginal maori black white graduates "
    "ehelich* nichtehelich* verheiratet* ausländer* ausländisch* étrangères mariées extranjeras casadas straniere "
    "utrikes inrikes miasta wieś gifta ogifta ugift* utenlandsk* indvandrere invandrare ulkomaalais* española "
    "españolas italiane italiana stranieri straniera étrangère étrangers françaises schweizerinnen urbana urbano "
    "małżeńskie pozamałżeńskie городское сельское",
    "other": "death deaths mortality mx qx abortion abortions stillbirth stillbirths marriage marriages divorce "
    "divorces conception conceptions pregnancy pregnancies migration unemployment employment sterbe* gestorbene "
    "eheschließung* décès mortalité mariages avortement* defunciones mortalidad abortos decessi döda døde dødsfall "
    "dødfødte dödfödda kuolleet dánir surmad surnud mirušie mirusieji zgony zemřelí halálozás* ölüm* óbitos morti "
    "overledenen sterfte totgeborene aborter abortit abordid aborty potraty умершие смертност* 死亡 死産 婚姻 사망 "
    "혼인 erstheirat* heirat* nuptialité nupcialidad reproduction nettoreproduktion* log logit",
    "cumulative": "cumulative cumulated cumul* kumul* acumulad*",
    "share": "pasfr distribution share shares proportion anteil verteilung répartition andel andelen osuus udział "
    "podíl megoszlás* distribución distribuzione distribuição dağılımı 構成比 구성비 百分率 百分比 割合 比重",
    "percent": "percent percentage prozent procent prosent prosenttia porcentaje percentuale pourcentage percentagem "
    "процент*",
    "thousands": "thousand thousands tausend milliers miles migliaia tys tusen tusental tuhatta tuhat tūkst tisíc "
    "ezer тыс тысяч",
    "projected": "projected projection projections proj forecast forecasts predicted assumption assumptions prognos* "
    "prognoz* vorausberechn* projektion* projeté* prévision* proyecci* proyectad* prevision* proiezion* framskriv* "
    "fremskriv* ennuste прогноз* 推計 추계 mannfjöldaspá előreszámít* projekce projeksiyon* 推估 预测 projeção "
    "projeções",
    "scenario": "medium median high low middle main principal constant baseline mittel mittlere hoch niedrig",
    "observed": "observed actual historical history registered final definitive normal endgültig* beobachtet* "
    "observé* définitif* observad* definitiv*",
    "provisional": "provisional preliminary prelim prov vorläufig* provisoire* provisionales provvisori* provisóri* "
    "voorlopig* preliminär* foreløpig* foreløbig* ennakko* wstępne předběžn* bráðabirgða* esialg* provizor* "
    "išankstin* előzetes geçici предварительн* 概数 速報 잠정",
    "estimated": "estimated estimate estimates est imputed geschätzt* schätzung estimé* estimad* stima stimat*",
    "break": "break bruch zeitreihenbruch rupture ruptura",
    "unknown": "unknown unk unspecified unstated unbekannt inconnu* desconocid* ignorad* onbekend okänd ukjent "
    "nieustalon* nezjištěn* 不詳 okänt ukendt uoplyst uoppgitt tuntematon ótilgreint teadmata nezināms nenurodyta "
    "nieznany neznámý nezistený ismeretlen neznano nepoznato necunoscut* bilinmeyen sconosciut* unbekannten неизвест* "
    "невідом* 不明 未詳 不详 미상",
    "aside": "not no without except excluding excludes excluded including includes included see also unlike rather "
    "another separate separately elsewhere together combined ohne nicht einschließlich siehe hors sauf compris voir "
    "sin excepto incluye",
    "under": "under below less younger lt unter jünger weniger moins menos menor menores meno onder jonger yngre "
    "mniej poniżej méně до моложе 未満 미만 yngri undir nuorempi noorem nooremad jaunākas jaunesnės mladší mladšie "
    "fiatalabb manj mlajše manje inferior inferiore altı küçük derunder младше менее молодше κάτω 未滿",
    "over": "over above older more plus p higher later gt über mehr más più oltre mais ouder meer äldre eldre över "
    "więcej více старше 以上 이상 darüber derover däröver eldri yli vanhempi vanem vanemad vecākas vairāk vyresnės "
    "daugiau powyżej starší staršie viac idősebb felett starejše več više peste üzeri üstü mayores superior более "
    "старші άνω",
    "inclusive": "le ge up upto bis hasta fino 以下 이하",
    "sheet": "sheet tabelle tabellenblatt feuil feuille hoja foglio planilha folha blad ark arkusz list лист table "
    "tab tableau tabla tavola tabell tabel figure data daten données datos dati pivot summary chart export output "
    "results new raw long wide tidy quadro cuadro taulukko tafla tabela tabulka tablica táblázat tablo таблица",
    "filler": "a an the of by at in on and or to for as per with from is are than s specific single group groups "
    "class five live mean average mid midyear resident ref reference lexis square squares simulated during last "
    "birthday classe classi klasse tranche grp cat category band bracket range interval start giving when who cal "
    "calc dans pendant durante nel nell während gedurende each only annual statistic* statistis* office bureau "
    "institute national central department der die das des dem den nach im und oder von bei je als pro "
    "altersspezifisch* de du la les l d par et ou à au vivantes vivants groupe selon moyenne del el los las por o e "
    "según específic* vivos grupo di della specifici vivi da do van naar en of efter och eller og vid levande wg "
    "według i w podle żywe živě и по 別 の 별 elävänä lifandi levend levendes canlı dzīvi gyvi ja ning és și ter "
    "etter eftir mukaan järgi pēc pagal szerint göre după con för av til till bij het een uit zum zur mit "
    "aldersbestemt* aldersspesifik* aldersspecifik* åldersspecifik* ikäryhmittäi* özel grubu grubuna grupa grupy "
    "grupė grupės grupe gruppe gruppen grupos groupes groep skupina skupiny группы группам 階級 组 組 育齡 育龄 의 "
    "old continued general corresponding same gleichen durchschnittliche durchschnittlich media tabulated dan ab "
    "gpo referência dos dados ocasião parto живыми osoba etários quinquenal quinquenales quinquennal âgées",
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
_YEAR_END = (
    r"(end of (the )?(calendar )?year|year end|31 (st )?(de )?(12|de[czs]\w*|dic\w+)|december 31|jahresende|"
    r"ende des jahres|fin de? (l )?an\w+|final del ano|fine anno|arets (slut|utgang|udgang)\w*|utgangen av aret)"
)
PHRASES = {
    "reached age": rf"{_AGE}( \w+){{0,5}} {_YEAR_END}",
    "year_end": _YEAR_END,
    "year_start": r"(1 |#ordinal/1 |first of )(de )?(jan\w*|enero|gennaio|01)|january 1|"
    r"(start|beginning) of (the )?year",
    "reached": r"vertical parallelograms?|difference de millesimes?|"
    r"(calendar )?year (minus|less)( \w+){0,3} birth( year)?|"
    r"(differen\w+ (between|zwischen|entre)|berichtsjahr minus)( \w+){1,8} (of birth|birth year|geburtsjahr|naissance)",
    "over": r"(und|oder) alter",
    "completed": r"last birthday",
    "harmless": r"(mean|median|average) age( \w+){0,3} (first )?(birth|childbearing)|(mean|median|average) age|"
    r"age moyen|edad media|income group",
    "filler": r"horizontal parallelograms?|first (release|results|published)|mid year|"
    r"human (fertility|mortality) (database|collection)|(place )?of (usual )?residence( of mother)?",
    "cohort": r"(first|second|last) birth cohorts?",
    "year": r"year of (the )?child(s)? birth|child(s)? (year of birth|birth year)|year of birth of (the )?child|"
    r"geburtsjahr des kindes|year of (occurrence|registration)",
    "cohort year": rf"years? of (the )?{_MOTHER} birth|{_MOTHER} (years? of birth|birth years?)|{_MOTHER} born in|"
    r"years? of birth of (the )?(mother|wom[ae]n)s?|"
    r"(annee de naissance|ano de nacimiento|anno di nascita) \w+ (la )?m\w+",
    "born year": r"years? (of )?birth|(?<!at )birth years?|year born|"
    r"annee de naissance|ano de nacimiento|anno di nascita",
    "tfr": r"total (period )?fertility( rates?)?|zusammengefasste \w+|indicateur conjoncturel( de fecondite)?|"
    r"summerad fruktsamhet|sam(let|lede) (fertilitet|fruktbarhet)\w*|total fertilitet|totaal vruchtbaarheids\w+|"
    r"summaarne sundimus\w+|summarais dzimstibas \w+|suminis gimstamumo \w+|wspolczynnik dzietnosci|uhrnna plodnost|"
    r"teljes termekenysegi \w+|toplam dogurganlik \w+|(indicador|indice) (coyuntural|sintetico) de fecundidad\w?|"
    r"ta[sx]a (global de fecundidad|de fecundidade total)|tasso di fecondita totale|somme des taux|"
    r"numero medio (di figli per donna|de hijos por mujer)|суммарныи коэффициент( рождаемости)?",
    "total all_orders": r"all (birth )?orders|all parities|tous rangs",
    "total place": r"hele landet|whole country|koko maa|kogu eesti|hela riket|riket|total nacional",
    "total": r"i alt|is viso|все население",
    "exposure": r"(person|woman) years",
    "aside": r"other (file|table|sheet)s?",
    "subgroup": r"(country|place|region|state) of (birth|origin)|(estado|etat) civil",
    "part": r"(foreign|native|uk|us) born|born abroad|marital (fertility|births)|(within|outside) marriage",
    "births women child": r"female (live )?births",
    "births male child": r"male (live )?births",
    "unknown": r"not (stated|known|specified|reported)|data not available|ohne angabe|no consta|"
    r"non (declare|indicat)\w*|uppgift saknas|sin especificar|no especificad\w+|"
    r"nao declarad\w+|ikke oppgitt|не указан\w*",
    "male": r"per man",
}
